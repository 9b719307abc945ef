"""The laws that give a wheel's force from its gap."""
