"""The places and layers that come with the product."""
