"""The parts of the Map tab that lie beside the map."""
