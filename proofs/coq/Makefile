# `make` checks every .v file below this folder. `make Rooted/Main.vo` checks one, with what it needs.
SOURCES := $(sort $(patsubst ./%,%,$(shell find . -name '*.v')))
FLAGS := $(shell cat _CoqProject)

.PHONY: all clean
.DELETE_ON_ERROR:

all: $(SOURCES:.v=.vo)

%.vo: %.v
	coqc -q -noglob $(FLAGS) $<

clean:
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' -o -name .depend \) -delete

# Written afresh on every run, so that it never names a file that is gone.
$(shell coqdep $(FLAGS) $(SOURCES) > .depend)
include .depend
