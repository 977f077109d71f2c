"""What the judge of a printed equilibrium needs. It is imported only when one is judged.

judging       the verdict, by whichever of the following the point calls for
conditions    a point in terms of unknowns, and the equation that they must meet
relations     the printed coordinates, tested at true equilibria in doubles
diagnosis     which coordinates are wrong, by what factor, and through what slip
decimals      a point that is printed as numbers
"""
