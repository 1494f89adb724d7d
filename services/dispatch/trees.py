"""Arranges points as a tree of lines, stations and circuits."""

from collections.abc import Iterable, Mapping

from models.results.network import Branch
from models.rules.records import Contract, Point, Scope
from models.store.areas import Location, location_of
from models.text import natural_key


class Tree:
    def __init__(self) -> None:
        self.root = Branch(Scope())
        self._branches: dict[tuple[Scope, ...], Branch] = {}

    def path(self, location: Location) -> list[Branch]:
        """From the root down. Branches that it lacks are added."""
        line, station, circuit = location
        levels = (
            (line, Scope(line=line)),
            (station, Scope(station=station)),
            (circuit, Scope("", "", station, circuit)),
        )
        found = [self.root]
        scopes: tuple[Scope, ...] = ()
        for scope in (scope for name, scope in levels if name):
            scopes += (scope,)
            if scopes not in self._branches:
                self._branches[scopes] = Branch(scope)
                found[-1].children.append(self._branches[scopes])
            found.append(self._branches[scopes])
        return found

    def in_order(self) -> Branch:
        """Points come after areas, those who depend on supply first."""

        def key(branch: Branch) -> tuple[object, ...]:
            if branch.contract:
                return 2, not branch.dependent, natural_key(branch.contract.address)
            return int(not branch.scope.line), natural_key(" ".join(branch.scope))

        for branch in self.root.walk():
            branch.children.sort(key=key)
        return self.root


def of_points(found: Iterable[Point], contracts: Mapping[int, Contract]) -> Branch:
    """All of them are off. Those that have a contract here get a branch of their own."""
    tree = Tree()
    for point in found:
        path = tree.path(location_of(point))
        contract = contracts.get(point.id)
        if contract:
            path[-1].children.append(Branch(Scope(point.ppe), contract=contract))
            path.append(path[-1].children[-1])
        for branch in path:
            branch.points += 1
            branch.off += 1
            branch.dependent += bool(contract and contract.dependence)
            branch.point_ids.append(point.id)
    return tree.in_order()
