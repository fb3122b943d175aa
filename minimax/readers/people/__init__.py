"""People, from points, areas or a grid."""
