"""Rewrites packages that Excel opens but the libraries do not: Strict Open XML, odd part names, prefixed XML."""

import io
import posixpath
import re
import zipfile
from urllib.parse import unquote

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_RENAMED = {b"/extendedProperties": b"/extended-properties", b"/customProperties": b"/custom-properties"}
_PREFIXED_ROOT = re.compile(rb"<([\w.-]+):(Relationships|Types|workbook|worksheet|styleSheet|sst|table)\b[^>]*>")
_RELATIONS = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_OTHER_RELATIONS = re.compile(rb"xmlns:(?!r=)([\w.-]+)=[\"']%s[\"']" % re.escape(_RELATIONS))
_LINKING_ROOT = re.compile(rb"<(workbook|worksheet)\s[^>]*")
_TARGET = re.compile(rb"""(\b(?:Target|PartName)=)(["'])(.*?)\2""")
_USUAL_NAMES = {name.lower(): name for name in ("[Content_Types].xml", "_rels/.rels")}
HEAD = 4096
"""Bytes within which a part's root element stands."""


def in_ordinary_dialect(archive: zipfile.ZipFile) -> bytes | None:
    """Return the package in the ordinary dialect of Open XML, or None if it is in that already."""
    names = {item.filename: _ordinary_name(item.filename) for item in archive.infolist() if not item.is_dir()}
    by_folded = {name.lower(): name for name in names.values()}
    changed: dict[str, bytes] = {}
    for stored, name in names.items():
        is_index = name.lower().endswith(".rels") or name == "[Content_Types].xml"
        if is_index or name.lower().endswith(".xml"):
            with archive.open(stored) as file:
                head = file.read(HEAD)
            is_odd = any(pattern.search(head) for pattern in (_STRICT, _PREFIXED_ROOT, _OTHER_RELATIONS))
            if is_index or is_odd or b"<workbook " in head:
                old = archive.read(stored)
                new = _with_usual_relations(_without_prefix(_as_transitional(old)))
                if (new := _with_exact_targets(new, name, by_folded) if is_index else new) != old:
                    changed[stored] = new
        if name.lower().endswith(".rels"):
            # A part's relationships are found by the part's exact name.
            folder, file_name = posixpath.split(name)
            if owner := by_folded.get(posixpath.join(posixpath.dirname(folder), file_name[:-5]).lower()):
                names[stored] = posixpath.join(posixpath.dirname(owner), "_rels", f"{posixpath.basename(owner)}.rels")
    if not changed and all(stored == name for stored, name in names.items()):
        return None
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as converted:
        for stored, name in names.items():
            converted.writestr(zipfile.ZipInfo(name), changed.get(stored) or archive.read(stored), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _ordinary_name(name: str) -> str:
    name = name.replace("\\", "/").lstrip("/")
    return _USUAL_NAMES.get(name.lower(), name)


def _as_transitional(part: bytes) -> bytes:
    """Return a Strict part in the ordinary dialect, which differs in its namespaces."""
    if not _STRICT.search(part):
        return part
    part = _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", part).replace(b' conformance="strict"', b"")
    for strict, ordinary in _RENAMED.items():
        part = part.replace(strict + b'"', ordinary + b'"')
    return part


def _without_prefix(part: bytes) -> bytes:
    """The root's namespace becomes the default one. Its prefix stays declared, for any attribute that has it."""
    root = _PREFIXED_ROOT.search(part[:HEAD])
    declared = root and re.search(rb"xmlns:%s=([\"'].*?[\"'])" % re.escape(root[1]), root[0])
    if not root or not declared or root.start() != re.search(rb"<[^?!]|$", part[:HEAD]).start():  # type: ignore[union-attr]
        return part
    if not re.search(rb"\sxmlns=", root[0]):
        part = part.replace(declared[0], b"xmlns=%s %s" % (declared[1], declared[0]), 1)
    elif b"xmlns=" + declared[1] not in root[0]:
        return part
    return part.replace(b"<%s:" % root[1], b"<").replace(b"</%s:" % root[1], b"</")


def _with_usual_relations(part: bytes) -> bytes:
    """Give the namespace of relationships the prefix r, which is the only one that the libraries know."""
    if not (root := _LINKING_ROOT.search(part[:HEAD])):
        return part
    if not re.search(rb"xmlns:r=[\"']%s" % re.escape(_RELATIONS), root[0]):
        rest = re.sub(rb"\sxmlns:r=([\"']).*?\1", b"", root[0][1 + len(root[1]) :])
        part = part.replace(root[0], b'<%s xmlns:r="%s"%s' % (root[1], _RELATIONS, rest), 1)
    for prefix in set(_OTHER_RELATIONS.findall(part)):
        part = re.sub(rb"\s%s:id=" % re.escape(prefix), b" r:id=", part)
    return part


def _with_exact_targets(part: bytes, name: str, by_folded: dict[str, str]) -> bytes:
    """Spell each link to a part as the archive does. Some programs use another letter case, or backslashes."""
    base = posixpath.dirname(posixpath.dirname(name))

    def exact(found: re.Match[bytes]) -> bytes:
        typed = found[3].decode(errors="replace")
        wanted = posixpath.normpath(posixpath.join("/", base, unquote(typed).replace("\\", "/"))).lstrip("/")
        actual = by_folded.get(wanted.lower())
        if actual is None or (actual == wanted and "\\" not in typed):
            return found[0]
        return b'%s"/%s"' % (found[1], actual.encode())

    return _TARGET.sub(exact, part)
