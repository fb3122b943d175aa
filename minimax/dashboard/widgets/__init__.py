"""Components that know nothing of plans. Each has its .js and .css beside it."""
