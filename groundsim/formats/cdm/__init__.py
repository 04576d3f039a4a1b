"""Conjunction data messages (CCSDS 508.0), as they really arrive."""

from groundsim.formats.cdm.files import Inbox, looks_like_cdm, read_conjunctions

__all__ = ["Inbox", "looks_like_cdm", "read_conjunctions"]
