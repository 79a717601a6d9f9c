"""What an unknown address shows."""

import dash

from sinkevo.web import reference

dash.register_page(
    "not_found_404", path="/_not-found", title="Not found · sinkevo", layout=reference.not_found
)
