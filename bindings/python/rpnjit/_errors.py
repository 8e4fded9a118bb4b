import sys
import warnings


class Error(ValueError):
    """An error in a program, at compile time or at run time.

    str() gives the message with the source line and a caret, and `message` is the message alone.
    `name` identifies the error, such as "IntegerOverflow". `line` and `column` count from 1, and
    are 0 if the error has no position. `row` is the first row that failed, or None if that is not
    known.
    """

    __module__ = "rpnjit"

    def __init__(self, text: str, name: str = "", line: int = 0, column: int = 0,
                 row: int | None = None, message: str = "") -> None:
        super().__init__(text)
        self.name, self.line, self.column, self.row = name, line, column, row
        self.message = message or text


class UnknownName(Error, KeyError):
    """A name that has no value. As with any KeyError, args[0] is the name."""

    def __init__(self, key: str, text: str, line: int = 0, column: int = 0) -> None:
        super().__init__(text, "UnknownName", line, column)
        self.args = key, text

    def __str__(self) -> str:
        return str(self.args[1])


class ProgramWarning(UserWarning):
    """A warning about a program or data that is valid, but probably a mistake.

    It has the same attributes as Error.
    """

    __module__ = "rpnjit"

    def __init__(self, text: str, name: str = "", line: int = 0, column: int = 0,
                 row: int | None = None, message: str = "") -> None:
        super().__init__(text)
        self.name, self.line, self.column, self.row = name, line, column, row
        self.message = message or text


def warn(warning: ProgramWarning) -> None:
    """Issues the warning, and attributes it to the innermost caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and str(frame.f_globals.get("__package__")).split(".")[0] == "rpnjit":
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def whole_formula_error(cause: str, text: str, name: str, row: int | None = None) -> Error:
    return Error(f"error: {cause}\n{text}\n^{'~' * (len(text) - 1)}", name, row=row, message=cause)
