"""What a whole class is asked: the data and the steps, in one language. It stands without the model that it came from."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal

from xlengine.teaching.terms import Term, from_json
from xlengine.text import Language, same
from xlengine.units import Unit

Role = Literal["key", "given", "solved", "asked"]
"""A key numbers a table's rows. A solved step is shown with its formula and its numbers, as an example."""


@dataclass(frozen=True)
class Criterion:
    """An indicator is accepted where it compares like this with the threshold."""

    sign: str
    threshold: Term


@dataclass(frozen=True)
class Item:
    """A figure, or a column of the table of `axis`."""

    key: str
    label: str
    unit: Unit
    role: Role
    sheet: str
    """A figure that is given stands on the first sheet instead."""
    axis: str | None
    rows: range
    """The rows that are asked or given. The rest hold 0."""
    term: Term | None = None
    help: str = ""
    """What an input means, or the law behind a step."""
    criterion: Criterion | None = None
    is_working: bool = False
    """No course has a name for it, or it rests on a convention, so even an exam says how it is calculated."""

    @property
    def example_row(self) -> int:
        """The second row of operation, which is the first to show any growth."""
        return 2 if 2 in self.rows else self.rows[:2][-1]


@dataclass(frozen=True)
class Condition:
    """A choice that the whole class shares, such as the system of repayment."""

    label: str
    choice: str
    help: str


@dataclass(frozen=True)
class Lesson:
    title: str
    language: Language
    level: str
    items: tuple[Item, ...]
    """In the order in which they are worked out."""
    conditions: tuple[Condition, ...]
    sizes: dict[str, int]
    """The rows of each axis. Its first key has its name."""

    @cached_property
    def by_key(self) -> dict[str, Item]:
        return {item.key: item for item in self.items}

    @cached_property
    def asked(self) -> list[Item]:
        return [item for item in self.items if item.role == "asked"]

    @cached_property
    def supplied(self) -> list[Item]:
        """What the exercise holds as numbers."""
        return [item for item in self.items if item.role != "asked"]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each step's number on the sheets."""
        steps = [item.key for item in self.items if item.role in ("asked", "solved")]
        return {key: number for number, key in enumerate(steps, start=1)}

    def heading(self, item: Item) -> str:
        return f"{self.numbers[item.key]}. {item.label}" if item.key in self.numbers else item.label

    def to_json(self) -> dict[str, Any]:
        def plain(item: Item) -> dict[str, Any]:
            unit = item.unit
            shown = [unit.label.of(self.language), unit.decimals, unit.percent, unit.grouped, unit.summable]
            return asdict(item) | {"unit": shown, "rows": [item.rows.start, item.rows.stop]}

        return asdict(self) | {"items": [plain(item) for item in self.items]}

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "Lesson":
        def item(plain: dict[str, Any]) -> Item:
            label, *looks = plain["unit"]
            criterion = plain["criterion"]
            if criterion:
                criterion = Criterion(**criterion | {"threshold": from_json(criterion["threshold"])})
            rich = {"unit": Unit(same(label), *looks), "rows": range(*plain["rows"]), "term": from_json(plain["term"])}
            return Item(**plain | rich | {"criterion": criterion})

        conditions = tuple(Condition(**condition) for condition in record["conditions"])
        items = tuple(map(item, record["items"]))
        return cls(record["title"], record["language"], record["level"], items, conditions, record["sizes"])
