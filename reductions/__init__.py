"""Tests that shrink a Steiner problem while they keep an optimal tree. A file per test."""
