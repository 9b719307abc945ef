"""The modes of a bridge, from the free decays in a measured record."""
