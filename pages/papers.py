"""The papers, figure by figure."""

import dash

from sinkevo.web import reference

dash.register_page("papers", path="/papers", title="The papers · sinkevo", layout=reference.papers)
