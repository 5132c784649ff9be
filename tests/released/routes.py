"""Finds what a later OpenAPI document has lost of an earlier one. Additions are no fault."""

from math import inf

_LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def broken_routes(released, today):
    """One line for each route, parameter or field that a client can no longer count on."""
    requests, answers = _Schemas(released, today, sent=True), _Schemas(released, today, sent=False)
    for path, operations in released["paths"].items():
        for method, was in operations.items():
            route, now = f"{method.upper()} {path}", today["paths"].get(path, {}).get(method)
            if now is None:
                yield f"{route} is gone"
                continue
            if now["operationId"] != was["operationId"]:
                yield f"{route} is no longer called {was['operationId']}"
            yield from requests.broken(route, _inputs(was), _inputs(now))
            yield from answers.broken(route, _outputs(was), _outputs(now))


def _object(fields, required=()):
    return {"type": "object", "properties": fields, "required": list(required)}


def _content(part):
    return _object({kind: each.get("schema", {}) for kind, each in part.get("content", {}).items()})


def _inputs(operation):
    """Parameters and body as the fields of one object."""
    parts = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", ())}
    if "requestBody" in operation:
        parts["body"] = operation["requestBody"]
    fields = {name: part.get("schema") or _content(part) for name, part in parts.items()}
    return _object(fields, (name for name, part in parts.items() if part.get("required")))


def _outputs(operation):
    return _object({status: _content(each) for status, each in operation["responses"].items()})


class _Schemas:
    """Compares the schemas of what clients send, or of what they are sent."""

    def __init__(self, released, today, *, sent):
        self._released, self._today, self._sent = released, today, sent

    def broken(self, where, was, now, within=()):
        pair = was.get("$ref"), now.get("$ref")
        if pair in within:
            return
        within = (*within, pair) if pair[0] else within
        olds, news = _choices(self._released, was), _choices(self._today, now)
        for old in olds:
            alike = [new for new in news if self._same_type(old, new)]
            faults = [list(self._broken_choice(where, old, new, within)) for new in alike]
            yield from min(faults, key=len, default=[f"{where} is no longer {old.get('type')}"])
        was_never_null = all(old.get("type", "null") != "null" for old in olds)
        if not self._sent and was_never_null and any(new.get("type") == "null" for new in news):
            yield f"{where} may now be null"

    def _same_type(self, old, new):
        was, now = old.get("type"), new.get("type")
        if self._sent:
            return now in (was, None) or (was, now) == ("integer", "number")
        return was in (now, None)

    def _broken_choice(self, where, old, new, within):
        fields = new.get("properties", {})
        for name, field in old.get("properties", {}).items():
            if name in fields:
                yield from self.broken(f"{where} > {name}", field, fields[name], within)
            else:
                yield f"{where} > {name} is gone"
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.broken(f"{where} > each", old[key], new[key], within)
        places = zip(old.get("prefixItems", ()), new.get("prefixItems", ()), strict=False)
        for index, pair in enumerate(places):
            yield from self.broken(f"{where} > {index}", *pair, within)
        if _values(new):
            lost = (value for value in _values(old) if value not in _values(new))
            yield from (f"{where} has lost the value {value!r}" for value in lost)
        was, now = set(old.get("required", ())), set(new.get("required", ()))
        if self._sent:
            yield from (f"{where} now requires {name}" for name in sorted(now - was))
            yield from (f"{where} has a tighter {limit}" for limit in _tightened(old, new))
        else:
            # A field that has gained a default is still always sent.
            absent = (n for n in sorted(was - now) if n in fields and "default" not in fields[n])
            yield from (f"{where} may now lack {name}" for name in absent)


def _choices(document, schema):
    if "$ref" in schema:
        return _choices(document, document["components"]["schemas"][schema["$ref"].split("/")[-1]])
    choices = schema.get("anyOf") or schema.get("oneOf")
    return [each for part in choices for each in _choices(document, part)] if choices else [schema]


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum", [])


def _tightened(old, new):
    yield from (key for key in _LOWER_LIMITS if new.get(key, -inf) > old.get(key, -inf))
    yield from (key for key in _UPPER_LIMITS if new.get(key, inf) < old.get(key, inf))
    if _values(new) and not _values(old):
        yield "choice of values"
