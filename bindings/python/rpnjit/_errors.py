import sys
import warnings


class Error(ValueError):
    """An error in a program, at compile time or at run time. Its text has the line and a caret.

    `name` is the kind, such as "IntegerOverflow". `line` and `column` count from 1, and are 0 if
    there is no place. `row` is the first row that failed, where that is known. `message` is the
    cause alone.
    """

    __module__ = "rpnjit"

    def __init__(self, text: str, name: str = "", line: int = 0, column: int = 0,
                 row: int | None = None, message: str = "") -> None:
        super().__init__(text)
        self.name, self.line, self.column, self.row = name, line, column, row
        self.message = message or text


class UnknownName(Error, KeyError):
    """As with any KeyError, its first argument is the name."""

    def __init__(self, key: str, text: str, line: int = 0, column: int = 0) -> None:
        super().__init__(text, "UnknownName", line, column)
        self.args = key, text

    def __str__(self) -> str:
        return str(self.args[1])


class ProgramWarning(UserWarning):
    """About text or data that is valid but surely not meant. Its attributes are those of Error."""

    __module__ = "rpnjit"

    def __init__(self, text: str, name: str = "", line: int = 0, column: int = 0,
                 row: int | None = None, message: str = "") -> None:
        super().__init__(text)
        self.name, self.line, self.column, self.row = name, line, column, row
        self.message = message or text


def warn(warning: ProgramWarning) -> None:
    """Puts the blame on the innermost line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__package__")).split(".")[0] == "rpnjit":
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def whole_formula_error(cause: str, text: str, name: str, row: int | None = None) -> Error:
    return Error(f"error: {cause}\n{text}\n^{'~' * (len(text) - 1)}", name, row=row, message=cause)
