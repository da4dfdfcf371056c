"""The one error that bad input raises."""

from collections.abc import Iterable


class InputError(ValueError):
    """Something a user can mend. `problems` holds one plain-text sentence for each fault."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return "\n- ".join([f"{len(self.problems)} problems:", *self.problems])
