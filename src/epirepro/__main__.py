from epirepro.cli import main

main(prog_name="epirepro")
