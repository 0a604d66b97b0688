"""Scripts, styles and templates, inlined so that a page works from a file with no network."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from wildfire.report.leaflet import leaflet_folder
from wildfire.report.table import shown

WEB = Path(__file__).parent / "web"


def render(template: str, **values: Any) -> str:
    """Fill a template in web/. Every value is escaped, unless it is `Markup`."""
    return _templates().get_template(template).render(values)


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(WEB),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    templates.filters["shown"] = shown
    templates.globals["inline"] = lambda name: _source(WEB / name)
    templates.globals["leaflet"] = lambda name: _source(leaflet_folder() / name)
    return templates


def _source(path: Path) -> Markup:
    """A file's text, less any pointer to a source map, which a browser would try to fetch."""
    return Markup(path.read_text(encoding="utf-8").split("//# sourceMappingURL=")[0])
