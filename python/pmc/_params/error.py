class ParamsError(ValueError):
    """Arguments that do not fit the parameters. The message is meant for the person who typed them.

    `path` is such as `shape[1].radius`, or empty if no one value is at fault.
    """

    __module__ = "pmc"

    def __init__(self, message: str, path: str = "") -> None:
        super().__init__(message)
        self.path = path


class HelpRequested(ParamsError):
    """Raised for `--help` under `exit=False`. Its message is the help."""

    __module__ = "pmc"
