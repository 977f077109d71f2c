"""Give each finding its rank, and count a fault once, however many rows and statements it fells."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from epirepro.audit import sentences
from epirepro.audit.claim import Claim
from epirepro.audit.columns import Columns
from epirepro.audit.groups import Group, Rank
from epirepro.paper.paper import Paper

_FELLS = "It accounts for a statement that does not hold"
_SHARED = "Another statement goes with it"
_UNDERMINES = "Once it is corrected, a statement no longer holds"
_STANDS = "The conclusion stands on the true values"
_EXTRACTED = "The fault may lie in our copy of the text, and not in the paper."
_ASSUMED = "It may come from what we assumed"


def ranked(columns: Columns, claims: Sequence[Claim], found: list[Group]) -> list[Group]:
    """`found` holds the numbers and formulas. The statements join them, or follow."""
    paper = columns.paper
    groups = [_by_its_rows(paper, claims, group) for group in _with_heirs(paper, claims, found)]
    unsettled = {
        claim.item: row
        for row, claim in enumerate(claims)
        if claim.kind == "statement" and claim.verdict in ("differs", "close")
    }
    if groups and paper.spec.statements:
        groups = list(_with_statements(columns, claims, groups, unsettled))
    taken = {row for group in groups for row in group.rows}
    alone = {key: row for key, row in unsettled.items() if row not in taken}
    return groups + _statement_groups(paper, claims, alone)


def _statement_groups(paper: Paper, claims: Sequence[Claim], rows: dict[str, int]) -> list[Group]:
    """One for each statement, but for those that follow from another with the same verdict."""
    groups: dict[str, Group] = {}
    origins = {key: paper.spec.statements[key].follows_from for key in rows}
    for key in sorted(rows, key=lambda key: origins[key] in rows):
        claim, parent = claims[rows[key]], groups.get(origins[key] or "")
        rank: Rank = "conclusion" if claim.verdict == "differs" else "assumption"
        if parent and parent.rank == rank:
            groups[parent.statements[0]] = replace(
                parent,
                rows=parent.rows | {rows[key]: ""},
                statements=[*parent.statements, key],
                consequence=_and(parent.consequence, sentences.about(_SHARED, [claim.printed])),
            )
        else:
            own = Group("statement", sentences.statement(claim), {rows[key]: ""}, rank=rank)
            groups[key] = replace(own, statements=[key], consequence=claim.detail)
    return list(groups.values())


def _sources(claims: Sequence[Claim], group: Group) -> set[str]:
    return {claims[row].source for row in group.rows}


def _with_heirs(paper: Paper, claims: Sequence[Claim], found: list[Group]) -> list[Group]:
    """A group whose entries all follow from another's joins that one."""
    groups = dict(enumerate(found))
    for place, group in enumerate(found):
        origins = {paper.spec.printed[key].follows_from for key in _sources(claims, group)}
        for other, parent in groups.items():
            if other != place and origins <= _sources(claims, parent):
                heir = groups.pop(place)  # with any heirs of its own
                also = sentences.carried(paper, [claims[row] for row in heir.rows])
                groups[other] = replace(
                    parent, rows=parent.rows | heir.rows, consequence=_and(parent.consequence, also)
                )
                break
    return list(groups.values())


def _by_its_rows(paper: Paper, claims: Sequence[Claim], group: Group) -> Group:
    """Of the last rank if the fault may be ours, and of the first if a row is a conclusion."""
    entries = [paper.spec.printed[key] for key in sorted(_sources(claims, group))]
    if all(entry.doubt for entry in entries):
        doubts = dict.fromkeys(entry.doubt for entry in entries)
        return replace(group, rank="assumption", consequence=_and(_EXTRACTED, *doubts))
    has_values = all(claims[row].number or claims[row].kind == "curve" for row in group.rows)
    if group.kind == "unexplained" and has_values:
        assumed = [paper.assumptions_of(entry).values() for entry in entries]
        # A horizon changes no number that is printed for a given time.
        texts = [[a.text for a in own if not a.horizon] for own in assumed]
        if all(texts):
            reason = sentences.about(_ASSUMED, list(dict.fromkeys(t for own in texts for t in own)))
            return replace(group, rank="assumption", consequence=reason)
    overturned = [claims[row].detail for row in group.rows if claims[row].overturns]
    if overturned and not any(
        a.invented for e in entries for a in paper.assumptions_of(e).values()
    ):
        return replace(group, rank="conclusion", consequence=_and(overturned[0], group.consequence))
    return group


def _with_statements(
    columns: Columns, claims: Sequence[Claim], groups: list[Group], unsettled: dict[str, int]
) -> Iterator[Group]:
    from epirepro.audit.consequences import Consequences

    consequences, stated = Consequences(columns, claims), columns.paper.spec.statements
    failing = {key: row for key, row in unsettled.items() if claims[row].verdict == "differs"}

    def about(opening: str, keys: list[str]) -> str:
        return sentences.about(opening, [stated[key].text for key in keys])

    for group in groups:
        if group.rank == "assumption":
            yield group
            continue
        rows, sources = [claims[row] for row in group.rows], _sources(claims, group)
        slips, method = next(((c.slips, c.method) for c in group.causes), ((), None))
        explained = consequences.explained(rows, slips, method)
        felled = [key for key in failing if key in explained or stated[key].follows_from in sources]
        undermined = consequences.undermined(rows)
        standing = [] if felled or undermined else consequences.standing(rows)
        reason = next(iter(group.rows.values())) or rows[0].cause
        yield replace(
            group,
            rank="conclusion" if felled or undermined else group.rank,
            rows=group.rows | {failing.pop(key): reason for key in felled},
            statements=felled + undermined,
            consequence=_and(
                group.consequence,
                about(_FELLS, felled),
                about(_UNDERMINES, undermined),
                about(_STANDS, standing),
            ),
        )


def _and(*parts: str) -> str:
    return " ".join(filter(None, parts))
