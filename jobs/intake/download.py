"""Fetch one URL whole or not at all, within limits of time, size and attempts."""

import asyncio
import html
import re
import ssl
import time
import zlib
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from functools import cache
from pathlib import Path
from urllib.parse import quote_from_bytes

import httpx

from jobs.engine.version import VERSION
from jobs.intake.wholeness import digest_of, ends_mid_line
from phrasing import Explained, Text, joined, say
from storage.database.secrets import without_secrets
from storage.errors import BadInput
from storage.readers.instructions import MAX_FILE_BYTES

_ERROR_BYTES_READ = 8_000
_LONGEST_REASON = 400
_PIECE_BYTES = 1 << 20
_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
# What RFC 3986 allows in no path or query. Tomcat, on which ERDDAP runs, refuses [ ] { } | ^ ` and \.
_ILLEGAL = re.compile(rb"[^\w.~!$&'()*+,;=:@/?%-]|%(?![0-9A-Fa-f]{2})")
_ERDDAP_TABLE = re.compile(r"/(erddap|tabledap|griddap)/[^/]+\.[ct]sv[p0]?$")
_ERDDAP_ERROR = re.compile(r'Error \{\s*code=\d+;\s*message="(.*?)(?:";\s*\}|$)', re.DOTALL)
# Besides an empty table, "no matching results" covers a grid's query that is off its axes, and a table's
# constraint that no row can meet. Only one on time may be met tomorrow.
_NEVER_MATCHES = re.compile(r"Query error|results\. \((?!time)\w+[<>=].* is outside of")
_BROKE_OFF = say("the answer broke off before its end")


@dataclass(frozen=True)
class DownloadLimits:
    silence_seconds: float = 60
    # For all attempts together, and the pauses between them.
    total_seconds: float = 900
    max_bytes: int = MAX_FILE_BYTES
    # The pause before each further attempt, unless the server asks for a longer one.
    pauses: tuple[float, ...] = (1, 4)


class _Transient(Explained):
    """The same request may succeed in a moment, or after the seconds in `wait`."""

    def __init__(self, text: Text | str, wait: float = 0) -> None:
        super().__init__(text)
        self.wait = wait


def download(url: str, target: Path, limits: DownloadLimits) -> bool:
    """False when the server says that the query is sound and has no rows."""
    # httpx limits each silence, not the whole. Only cancelling ends a server that drips its headers.
    return asyncio.run(_Download(url, target, limits).run())


@cache
def _trusted() -> ssl.SSLContext:
    """Loading the certificates takes longer than most downloads."""
    return httpx.create_ssl_context()


async def _encode(request: httpx.Request) -> None:
    """As a hook, it also mends the address in a redirection."""
    path = _ILLEGAL.sub(lambda found: quote_from_bytes(found[0]).encode(), request.url.raw_path)
    request.url = request.url.copy_with(raw_path=path)


class _Download:
    def __init__(self, url: str, target: Path, limits: DownloadLimits) -> None:
        self.url, self.name, self.target, self.limits = url, without_secrets(url), target, limits
        # The digest of an answer whose end could not be told from a broken connection.
        self.doubted = ""

    async def run(self) -> bool:
        deadline = time.monotonic() + self.limits.total_seconds
        pauses = iter(self.limits.pauses)
        while True:
            try:
                return await self._attempt(deadline - time.monotonic())
            except _Transient as fault:
                pause = next(pauses, None)
                if pause is None or time.monotonic() + max(pause, fault.wait) >= deadline:
                    raise BadInput.say(
                        "{name} could not be fetched ({reason}). "
                        "If this lasts, open the address in a browser to check it.",
                        name=self.name,
                        reason=fault.text,
                    ) from None
                await asyncio.sleep(max(pause, fault.wait))

    async def _attempt(self, seconds: float) -> bool:
        client = httpx.AsyncClient(
            # gzip has a trailer, which proves that an answer of unstated length is whole.
            headers={"User-Agent": f"cardumen/{VERSION}", "Accept-Encoding": "gzip"},
            timeout=self.limits.silence_seconds,
            follow_redirects=True,
            event_hooks={"request": [_encode]},
            verify=_trusted(),
        )
        try:
            async with asyncio.timeout(seconds), client, client.stream("GET", self.url) as reply:
                return await (self._save if reply.status_code == httpx.codes.OK else self._refusal)(reply)
        except TimeoutError:
            limit = self.limits.total_seconds
            raise _Transient.say("it took more than {seconds:g} seconds", seconds=limit) from None
        except httpx.TimeoutException:
            limit = self.limits.silence_seconds
            raise _Transient.say("the server was silent for {seconds:g} seconds", seconds=limit) from None
        except (httpx.TransportError, httpx.DecodingError, zlib.error) as error:
            raise _Transient(without_secrets(str(error)) or type(error).__name__) from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            why = type(error).__name__
            raise BadInput.say(
                "{name} cannot be fetched ({why}). Check the address.", name=self.name, why=why
            ) from None

    def _check_size(self, size: int) -> None:
        if size > self.limits.max_bytes:
            raise BadInput.say(
                "{name} is larger than {size:,} bytes. Ask for a shorter period.",
                name=self.name,
                size=self.limits.max_bytes,
            )

    async def _save(self, reply: httpx.Response) -> bool:
        self._check_size(int(reply.headers.get("Content-Length", 0)))
        packed = reply.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip", "deflate")
        with self.target.open("wb") as file:
            async for piece in _unpacked(reply) if packed else reply.aiter_bytes():
                self._check_size(file.tell() + len(piece))
                file.write(piece)
        # ERDDAP ends every row with a new line. When it fails midway, it just closes the answer.
        if _ERDDAP_TABLE.search(reply.url.path) and ends_mid_line(self.target):
            raise _Transient(_BROKE_OFF)
        has_an_end = packed or "Content-Length" in reply.headers or "Transfer-Encoding" in reply.headers
        if not has_an_end and ends_mid_line(self.target) and self.doubted != digest_of(self.target):
            self.doubted = digest_of(self.target)
            raise _Transient(_BROKE_OFF)
        return True

    async def _refusal(self, reply: httpx.Response) -> bool:
        """ERDDAP answers 404 for an empty result, a mistaken query, and a data set that is briefly down."""
        reason = _reason((await anext(reply.aiter_bytes(_ERROR_BYTES_READ), b"")).decode(errors="replace"))
        if reply.status_code == httpx.codes.NOT_FOUND:
            if "no matching results" in reason and not _NEVER_MATCHES.search(reason):
                return False
            if "currently unknown" in reason.lower():
                raise _Transient.say(
                    "the server says that the data set is currently unknown: it is down, or renamed"
                )
        status = say(
            "the server answered {code} {phrase}", code=reply.status_code, phrase=reply.reason_phrase
        )
        answer = joined([status, without_secrets(reason)[:_LONGEST_REASON].rstrip(".")], ": ")
        if reply.status_code in _WORTH_RETRYING:
            if wait := _retry_after(reply):
                answer = say(
                    "{answer}, and asks us to wait {seconds} seconds", answer=answer, seconds=round(wait)
                )
            raise _Transient(answer, wait)
        raise BadInput.say(
            "{name} cannot be fetched: {answer}. Check the address and save the source again.",
            name=self.name,
            answer=answer,
        )


async def _unpacked(reply: httpx.Response) -> AsyncIterator[bytes]:
    """httpx would take a stream that stops before its trailer for a whole one."""
    either_header = zlib.MAX_WBITS | 32
    stream = zlib.decompressobj(either_header)
    async for rest in reply.aiter_raw():
        while rest:
            if stream.eof:  # gzip allows several members
                stream = zlib.decompressobj(either_header)
            yield stream.decompress(rest, _PIECE_BYTES)
            rest = stream.unused_data if stream.eof else stream.unconsumed_tail
    yield stream.flush()
    if not stream.eof:
        raise _Transient(_BROKE_OFF)


def _reason(body: str) -> str:
    """The words of ERDDAP's error, or of an error page, on one line."""
    if found := _ERDDAP_ERROR.search(body):
        words = re.sub(r'\\(["\\])', r"\1", found[1].replace("\\n", " "))
    else:
        words = re.sub(r"(?is)<(head|style|script)\b.*?(</\1>|$)|</?[a-z!][^>]*>", " ", body)
    return " ".join("".join(filter(str.isprintable, word)) for word in html.unescape(words).split())


def _retry_after(reply: httpx.Response) -> float:
    """In seconds. The header holds either those or a date (RFC 9110, section 10.2.3)."""
    given = reply.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        return max(
            0, int(given) if given.isdigit() else parsedate_to_datetime(given).timestamp() - time.time()
        )
    return 0
