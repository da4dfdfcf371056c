"""What a reader is after, and what its user has said of the file's columns."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import either, paragraph
from glpea_io.readers.diagnostics import quote
from glpea_io.readers.parsers.headers import key_role
from glpea_io.readers.parsers.months import Start
from glpea_io.readers.parsers.names import Names
from glpea_io.readers.parsers.units import Unit, fold, parse_unit
from glpea_io.readers.questions import Columns

PLANT_WIDE = tuple(name for name, each in FIELDS.items() if each.axes == "i")
"""The quantities that belong to no furnace."""
SUMMED = ("production", "co2", "demand", "maintenance", "locked", "power_limit")
"""The quantities of which a month has the sum of its parts."""
KEYS = ("month", "end", "year", "furnace", "site")


@dataclass
class Request:
    quantities: Collection[str]
    start: Start
    columns: Columns
    kinds: Sequence[Collection[str]] = (("actual", ""),)
    """Of output, the first of these groups that the file has is read. "" is unmarked."""
    default: str | None = None
    """The quantity of a table that names none."""
    furnaces: Names = field(default_factory=Names)
    """Those known already. Their names are never mistaken for other words."""
    capacity: float = math.inf
    """Tonnes a month, of all furnaces. An answer that gives more is unlikely."""

    @cached_property
    def given(self) -> dict[str, tuple[str, Unit | None]]:
        """The role and the unit of each header that the user has named."""
        found: dict[str, tuple[str, Unit | None]] = {}
        roles = (*KEYS, *self.quantities)
        for role, said in self.columns.items():
            header, unit, *_ = (said, "") if not said or isinstance(said, str) else (*said, "")
            if role not in roles:
                text = message("{x} is no role of a column.", x=quote(role))
                raise InputError(paragraph(text, message("Use {roles}.", roles=either(roles))))
            if unit and not parse_unit(str(unit)):
                raise InputError(message("{unit} is not a known unit.", unit=quote(unit)))
            if header and fold(str(header)) in found:
                text = message("The column {x} is given for two things. Keep one.", x=quote(header))
                raise InputError(text)
            if header:
                found[fold(str(header))] = role, parse_unit(str(unit))
        return found

    @property
    def is_plant(self) -> bool:
        return "capacity" in self.quantities

    @property
    def is_history(self) -> bool:
        return "co2" in self.quantities

    @property
    def is_past(self) -> bool:
        """Whether the months must be over."""
        return not self.is_plant and "actual" in self.kinds[0]

    def is_absent(self, role: str | None) -> bool:
        return role is not None and not self.columns.get(role, True)

    def role(self, header: str) -> tuple[str, int] | None:
        """What a column holds if not figures, and the rank of its header. The user's is first."""
        if self.given and (given := self.given.get(fold(header))):
            return (given[0], -1) if given[0] in KEYS else None
        found = key_role(header)
        return None if found and self.is_absent(found[0]) else found
