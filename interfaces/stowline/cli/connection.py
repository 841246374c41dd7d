"""The options that the commands of the job service share."""

from collections.abc import Callable
from typing import Any

import click

from stowline_common.logs import LOG_FORMATS, LOG_LEVELS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def broker_option(*, required: bool = True, help: str = "") -> Decorator:
    """Passes `broker: str | None`."""
    return click.option(
        "--broker",
        metavar="URL",
        required=required,
        envvar="STOWLINE_BROKER",
        show_envvar=True,
        help=help or "Redis or RabbitMQ, as redis://host:6379/0 or amqp://user:password@host:5672/vhost.",
    )


def store_option(help: str = "") -> Decorator:
    """Passes `store: str | None`."""
    return click.option(
        "--store",
        metavar="URL",
        envvar="STOWLINE_STORE",
        show_envvar=True,
        help=help or "The Redis that holds jobs and plans. Needed with RabbitMQ; otherwise the broker itself.",
    )


def log_options() -> Decorator:
    """Passes `log_format: str` and `log_level: str`, which are the arguments of `set_up_logging`."""
    log_format = _choice("--log-format", "STOWLINE_LOG_FORMAT", LOG_FORMATS, "text", "Form of the log on stderr.")
    log_level = _choice("--log-level", "STOWLINE_LOG_LEVEL", LOG_LEVELS, "info", "The least that is logged.")
    return lambda command: log_format(log_level(command))


def _choice(flag: str, variable: str, choices: tuple[str, ...], default: str, help: str) -> Decorator:
    kind = click.Choice(choices, case_sensitive=False)
    return click.option(
        flag, type=kind, default=default, show_default=True, envvar=variable, show_envvar=True, help=help
    )
