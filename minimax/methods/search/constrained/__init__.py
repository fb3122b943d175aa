"""Any objective under any rules on a plane, by basin hopping with penalties."""
