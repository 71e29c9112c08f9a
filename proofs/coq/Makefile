# `make` checks every .v file below this folder, and audits Theorems.v.
# `make Rooted/Main.vo` checks one file, with what it needs.
SOURCES := $(sort $(patsubst ./%,%,$(shell find . -name '*.v')))
FLAGS := $(shell cat _CoqProject)
STATED := $(shell sed -nE 's/^ *(Theorem|Corollary|Lemma|Proposition|Example) +([^ :]+).*/\2/p' Theorems.v)

.PHONY: all clean
.DELETE_ON_ERROR:

all: assumptions.txt

%.vo: %.v
	coqc -q -noglob $(FLAGS) $<

# The grep covers the lemmas that no theorem uses. The assumptions of a tuple are those of all its parts,
# and one question is much faster than one for each.
assumptions.txt: $(SOURCES:.v=.vo)
	@! grep -HnwE 'Admitted|admit|Axioms?|Parameters?|Conjecture' $(SOURCES)
	@echo 'Require Import Ringcheck.Theorems. Definition stated := ($(STATED:=,) I). Print Assumptions stated.' \
	  | coqtop -q $(FLAGS) > $@ 2>&1
	@grep -q 'Closed under the global context' $@ || { cat $@; false; }
	@echo "All $(words $(STATED)) statements of Theorems.v are closed under the global context."

# The model as a program, for tests/coq.
Tie/player: Tie/Extract.vo Tie/player.ml
	cd Tie && ocamlfind ocamlopt -o player extracted.mli extracted.ml player.ml

clean:
	find . \( -name '*.vo' -o -name '*.vo[ks]' -o -name '.*.aux' -o -name '.*.cache' \) -delete
	rm -f .depend assumptions.txt Tie/extracted.* Tie/player Tie/player.cm? Tie/player.o

# Written afresh on every run, so that it never names a file that is gone.
$(shell coqdep $(FLAGS) $(SOURCES) > .depend)
include .depend
