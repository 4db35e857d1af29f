"""Joining a Ray cluster, or starting a Ray that stays on this machine."""

import logging
import os
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from unittest.mock import patch

import ray
import ray.data

from span_parser.errors import SpanParserError, UsageError
from span_parser.text.output import printable

_CONNECT_SECONDS = 10
_LOCAL_ENVIRONMENT = {
    "RAY_USAGE_STATS_ENABLED": "0",
    # Despite its name, this keeps Ray on loopback on every system. Otherwise Ray listens on all
    # interfaces, and finds its own address by opening a socket towards a public name server.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
}


@contextmanager
def connect(address: str | None = None, *, cpus: int | None = None) -> Iterator[None]:
    """Use the cluster at `address` or `RAY_ADDRESS`, or else start a local Ray and end it afterwards.

    The local Ray has `cpus` processors, or all of them. A Ray that this process has joined is used as it is.
    """
    if ray.is_initialized():
        yield
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    with ExitStack() as stack:
        stack.callback(ray.shutdown)
        if address == "local":
            _start(stack, cpus)
        else:
            _join(address)
        yield


def _start(stack: ExitStack, cpus: int | None) -> None:
    stack.enter_context(patch.dict(os.environ, _LOCAL_ENVIRONMENT))
    stack.enter_context(patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", False))  # read at import
    # Even with the dashboard and usage reports off, Ray starts an API server that asks the clouds' metadata
    # addresses where it is, and no option stops that. Nothing here needs it, or the autoscaler's monitor.
    with patch("ray._private.node.Node.start_api_server"), patch("ray._private.node.Node.start_monitor"):
        try:
            ray.init(
                "local",
                num_cpus=cpus,
                resources={"TPU": 0},  # describing a TPU would ask a metadata address too
                include_dashboard=False,
                logging_level=logging.ERROR,
                log_to_driver=False,
            )
        except Exception as error:  # Ray raises bare exceptions
            raise SpanParserError(
                f"a local Ray did not start ({printable(str(error), 200)}). Try again when the machine is "
                "less busy, or read Ray's logs, which are under ray/ in the temporary folder."
            ) from error
    # Ray Data's detector of slow tasks would wait for the API server.
    detectors = ray.data.DataContext.get_current().issue_detectors_config
    stack.enter_context(patch.object(detectors, "detectors", []))


def _join(address: str) -> None:
    host, _, port = address.rpartition(":")
    try:
        if "://" not in host and port.isdecimal():  # Ray itself would keep trying for minutes
            socket.create_connection((host.strip("[]"), int(port)), _CONNECT_SECONDS).close()
        ray.init(address, logging_level=logging.ERROR, log_to_driver=False)
    except (OSError, ValueError, OverflowError, RuntimeError) as error:
        raise UsageError(
            f"{printable(address)}: cannot join a Ray cluster here ({printable(str(error), 200)}). "
            "Give the HOST:PORT that `ray start --head` printed, or no address for a local Ray."
        ) from error
