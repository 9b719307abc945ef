"""Supports that can only push."""
