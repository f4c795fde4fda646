"""Seeded problems of any size. Every graph is connected, and its nodes count from 1."""
