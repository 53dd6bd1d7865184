"""Checks that every #include of the product points down the layers, and names only libraries that its layer may use."""

import re
import sys
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

# From the top. The public headers stand alone, so every layer may include them.
ENGINE = [
    f"engine/{folder}"
    for folder in ("model", "search", "scheduling", "propagators", "systems", "kernel", "support", "include")
]

# The C library, POSIX, and the compiler's own headers.
SYSTEM = """
    assert.h complex.h ctype.h errno.h fenv.h float.h inttypes.h limits.h locale.h math.h setjmp.h signal.h stdalign.h
    stdarg.h stdatomic.h stdbool.h stddef.h stdint.h stdio.h stdlib.h stdnoreturn.h string.h time.h uchar.h wchar.h
    wctype.h dirent.h dlfcn.h endian.h fcntl.h fnmatch.h ftw.h getopt.h glob.h iconv.h ifaddrs.h langinfo.h libgen.h
    malloc.h netdb.h poll.h pthread.h pwd.h regex.h sched.h search.h semaphore.h spawn.h strings.h termios.h unistd.h
    arpa/* linux/* net/* netinet/* sys/* cpuid.h *intrin.h arm_neon.h sanitizer/*
""".split()
PROTOCOL_LIBRARIES = ["jansson.h"]

# For each layer: the layers below it, and the libraries that it may use beside the system's.
LAYERS: dict[str, tuple[list[str], list[str]]] = {
    "clients": (["protocol", *ENGINE], [*PROTOCOL_LIBRARIES, "curl/*"]),
    "daemon": (
        ["protocol", *ENGINE],
        [*PROTOCOL_LIBRARIES, "uv.h", "microhttpd.h", "gnutls/*", "sqlite3.h", "libpq-fe.h"],
    ),
    "protocol": (ENGINE, PROTOCOL_LIBRARIES),
    **{layer: (ENGINE[place + 1 :], []) for place, layer in enumerate(ENGINE)},
}

INCLUDE = re.compile(r"\s*#\s*include\s*(.*)")
HEADER = re.compile(r'"([^"]+)"|<([^>]+)>')


def layer_of(path: str) -> str | None:
    return next((layer for layer in LAYERS if path.startswith(layer + "/")), None)


def objection(layer: str, operand: str) -> str | None:
    """Why a file of the layer may not say `#include operand`, if it may not."""
    header = HEADER.match(operand)
    if not header:
        return "the header must be named in place, so that it can be checked"
    name = header[1] or header[2]
    if ".." in name.split("/"):
        return f"{name} must be written from the project's root"
    below, libraries = LAYERS[layer]
    target = layer_of("engine/include/" + name if name.startswith("proviso/") else name)
    if target:
        return None if target == layer or target in below else f"{layer} may not include {name}: it is not below"
    if header[1]:
        return f"{name} is in no layer; write it from the project's root"
    if any(fnmatchcase(name, pattern) for pattern in SYSTEM + libraries):
        return None
    return f"{layer} may not use the library of <{name}>"


def product_files(root: Path) -> list[Path]:
    folders = {layer.split("/")[0] for layer in LAYERS}
    return sorted(
        path for folder in folders for path in (root / folder).rglob("*") if path.suffix in (".c", ".h", ".inc")
    )


def violations(root: Path) -> Iterator[str]:
    files = product_files(root)
    if not files:
        yield f"{root}: no C file to check"
    for path in files:
        name = path.relative_to(root).as_posix()
        layer = layer_of(name)
        if not layer:
            yield f"{name}: the file is in no layer"
            continue
        for number, line in enumerate(path.read_text(encoding="utf-8").split("\n"), 1):
            include = INCLUDE.match(line)
            if include and (why := objection(layer, include[1])):
                yield f"{name}:{number}: {why}"


def main() -> int:
    found = list(violations(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[2]))
    for violation in found:
        print(violation)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
