"""Modules that stored pickles name. This folder is on pmc.__path__, so each is found directly under pmc."""
