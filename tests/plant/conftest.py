from log_commands import command  # noqa: F401
