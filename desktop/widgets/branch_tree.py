"""A tree of lines, stations, circuits and points. A branch's rows are made when it is first opened."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from models import searching
from models.results.points import Branch, Place
from models.rules.records import Scope
from presentation import labels
from resources.i18n import _

_MOST_OPENED = 60
"""A search opens no more branches than this."""


def caption(branch: Branch) -> str:
    if branch.contract:
        return labels.place(Place(branch.scope, 1, branch.contract))
    return _("Circuit {circuit}", circuit=branch.scope.circuit) if branch.scope.circuit else labels.scope(branch.scope)


def _index(branch: Branch) -> str:
    if contract := branch.contract:
        return searching.index((contract.customer, contract.address, contract.town), codes=[branch.scope.ppe])
    return searching.index(branch.scope, branch.scope)


def _narrowed(branch: Branch, wanted: Sequence[searching.Term], above: list[Scope]) -> Branch | None:
    """What matches, with all that is below it. `above` collects the branches that lead there."""
    if searching.matches(_index(branch), wanted):
        return branch
    children = list(filter(None, (_narrowed(child, wanted, above) for child in branch.children)))
    if not children:
        return None
    above.append(branch.scope)
    return replace(
        branch, children=children, point_ids=[point_id for child in children for point_id in child.point_ids]
    )


class BranchItem(QTreeWidgetItem):
    def __init__(self, branch: Branch) -> None:
        super().__init__()
        self.branch = branch
        if branch.children:
            self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)


class BranchTree(QTreeWidget):
    """A subclass says what a row shows."""

    def __init__(self, name: str, titles: Sequence[str]) -> None:
        super().__init__()
        self.root = Branch(Scope())
        self._text = ""
        self._items: list[BranchItem] = []
        self.setAccessibleName(name)
        self.setHeaderLabels(list(titles))
        self.setUniformRowHeights(True)
        self.setExpandsOnDoubleClick(False)
        self.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.itemExpanded.connect(self._fill)

    def describe(self, item: BranchItem) -> None:
        raise NotImplementedError

    def made_items(self) -> Iterator[BranchItem]:
        return iter(self._items)

    def current_branch(self) -> Branch | None:
        item = self.currentItem()
        return item.branch if isinstance(item, BranchItem) else None

    def _make(self, branch: Branch) -> BranchItem:
        item = BranchItem(branch)
        self._items.append(item)
        self.describe(item)
        return item

    def _fill(self, item: QTreeWidgetItem) -> None:
        if isinstance(item, BranchItem) and not item.childCount():
            item.addChildren([self._make(branch) for branch in item.branch.children])

    def _open(self, item: BranchItem, scopes: Collection[Scope]) -> None:
        if item.branch.scope in scopes:
            self._fill(item)
            item.setExpanded(True)
            for child in map(item.child, range(item.childCount())):
                if isinstance(child, BranchItem):
                    self._open(child, scopes)

    def _rebuild(self, opened: Collection[Scope]) -> None:
        above: list[Scope] = []
        wanted = searching.terms(self._text)
        shown = _narrowed(self.root, wanted, above) if wanted else self.root
        self.blockSignals(True)
        self.clear()
        self._items = []
        if shown:
            self.addTopLevelItem(top := self._make(shown))
            self._open(top, {Scope(), *opened, *above[:_MOST_OPENED]})
        self.blockSignals(False)
        matched = (item for item in self._items if wanted and item.branch.scope not in above)
        if first := next(matched, None) or next(self.made_items(), None):
            self.setCurrentItem(first)

    def present(self, root: Branch) -> None:
        """What was open and chosen stays so."""
        current = self.current_branch()
        position = self.verticalScrollBar().value()
        self.root = root
        self._rebuild([item.branch.scope for item in self._items if item.isExpanded()])
        if current:
            self.choose(current.scope)
        self.verticalScrollBar().setValue(position)

    def narrow(self, text: str) -> None:
        self._text = text
        self._rebuild(())

    def choose(self, scope: Scope) -> None:
        if self._items:
            leading = {
                branch.scope for branch in self.root.walk() if any(child.scope == scope for child in branch.children)
            }
            leading |= {
                branch.scope
                for branch in self.root.children
                if any(child.scope in leading for child in branch.children)
            }
            self._open(self._items[0], {Scope(), *leading})
        if item := next((branch_item for branch_item in self._items if branch_item.branch.scope == scope), None):
            self.setCurrentItem(item)
