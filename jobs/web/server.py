"""Start the desk, on this machine alone, and keep it up until it is closed."""

import logging
import os
import signal
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from waitress import create_server

from jobs import clock
from jobs.locale.language import spoken
from jobs.web.app import create_app
from jobs.web.background import Background
from jobs.web.desk import Desk
from jobs.web.guards import largest_request
from phrasing import Explained, Text, say
from storage.database.opening import NoStore, open_store
from storage.database.secrets import without_secrets
from storage.errors import BadInput, system_reason

LOOPBACK = "127.0.0.1"
THREADS = 8


def _tell(words: Text) -> None:
    print(without_secrets(spoken().label(words)), file=sys.stderr, flush=True)


def serve(where: str, port: int = 0, *, browser: bool = True, on_schedule: bool = True) -> None:
    """Until Ctrl-C, SIGTERM or the desk's own button. Port 0 is any that is free."""
    with suppress(NoStore), open_store(where, clock.now()):
        pass  # a store that cannot be used is an error now, not on a page later
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    with TemporaryDirectory(prefix="cardumen-desk-", ignore_cleanup_errors=True) as scratch:
        desk = Desk(where, Path(scratch), Background(where))
        app = create_app(desk)
        try:
            # Past this size, Waitress refuses a request by its header, before it takes any of the body.
            server = create_server(
                app, host=LOOPBACK, port=port, threads=THREADS, max_request_body_size=largest_request()
            )
        except OSError as error:
            raise BadInput.say(
                "Port {port} cannot be used ({reason}). Give another --port, or leave it out.",
                port=port,
                reason=system_reason(error),
            ) from None
        # Browsers share cookies between ports, so each desk names its own.
        app.config["SESSION_COOKIE_NAME"] = f"cardumen-{server.effective_port}"
        address = f"http://{LOOPBACK}:{server.effective_port}/?token={desk.token}"
        threading.Thread(target=server.run, daemon=True).start()
        desk.background.start(on_schedule=on_schedule)
        with suppress(KeyboardInterrupt):
            print(address, flush=True)
            _tell(say("The desk is open at that address. Leave this window open; Ctrl-C closes the desk."))
            if browser:
                threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
            while not desk.closing.wait(0.5):  # Windows delivers no signal during a wait without a time-out
                pass
        desk.background.stop()
        server.task_dispatcher.shutdown()


def launch() -> None:
    """For a double click, which has no arguments and no folder of its own."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        serve(os.environ.get("CARDUMEN_DB") or str(Path.home() / "cardumen" / "cardumen.db"))
    except Explained as error:
        _tell(say("Error: {problem}", problem=error.text))
        if sys.stdin and sys.stdin.isatty():  # the window would close before it could be read
            input(spoken().label(say("Press Enter to close.")))
        sys.exit(1)
