"""The glossary."""

import dash

from sinkevo.web import reference

dash.register_page("glossary", path="/glossary", title="Glossary · sinkevo", layout=reference.terms)
