"""Keeps a packet's values and findings in line with its pages, the other years and the reviewers' decisions."""
