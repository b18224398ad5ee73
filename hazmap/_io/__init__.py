"""Bytes in, plain tables out: users' files and FDSN services. Also writing our files whole."""
