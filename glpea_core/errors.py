"""What bad input raises, and what a solver does when it gives up."""

from collections.abc import Iterable, Mapping


class InputError(ValueError):
    """Something a user can mend. `problems` holds one plain-text sentence for each fault."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = [problems] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        return "\n- ".join([f"{len(self.problems)} problems:", *self.problems])


class LimitError(InputError):
    """Limits that no plan keeps. `nearest` holds, by argument, a limit that can be met instead."""

    def __init__(self, problems: Iterable[str], nearest: Mapping[str, float] | None = None) -> None:
        super().__init__(problems)
        self.nearest = dict(nearest or {})


class SolverError(RuntimeError):
    """A solver did not reach an answer to a program that has one."""
