# Builds in $(OUT), on a copy, so that this folder holds only sources. `make formal` calls it.

OUT ?= ../../build
COQ := $(OUT)/coq
PACKAGES := coq ocaml-nox ocaml-findlib libyojson-ocaml-dev
THEORIES := $(shell grep '\.v$$' _CoqProject)
PROGRAM := json.ml claim.ml evidence.ml limits.ml printer.ml main.ml
LOAD := $(shell grep '^-R' _CoqProject)

.PHONY: all tools
.DELETE_ON_ERROR:

all: $(OUT)/xorunify-verified $(COQ)/rechecked

tools:
	@sh install.sh $(PACKAGES)

$(COQ)/%.v: %.v
	@mkdir -p $(@D) && cp $< $@

$(COQ)/compiled: _CoqProject $(THEORIES:%=$(COQ)/%) | tools
	cp $< $(COQ)
	cd $(COQ) && coq_makefile -f _CoqProject -o Makefile && $(MAKE) --silent -j2
	touch $@

# An axiom or an admitted lemma under the theorem stops the build.
$(COQ)/assumptions: $(COQ)/compiled
	echo 'Require Correctness. Print Assumptions Correctness.accepted_claims_are_correct.' > $(COQ)/Audit.v
	cd $(COQ) && coqc -q $(LOAD) Audit.v | tee $(@F)
	test "$$(cat $@)" = 'Closed under the global context'

# Coq's small second checker reads the compiled proofs, and the library below them, again.
$(COQ)/rechecked: $(COQ)/compiled
	cd $(COQ) && coqchk -silent $(LOAD) Xorunify.Correctness Xorunify.Examples Xorunify.Named
	touch $@

$(OUT)/xorunify-verified: $(COQ)/assumptions $(PROGRAM:%=program/%)
	cp $(PROGRAM:%=program/%) $(COQ)
	cd $(COQ) && ocamlfind ocamlopt -w -a -c verified.mli verified.ml && \
	  ocamlfind ocamlopt -package yojson -linkpkg verified.cmx $(PROGRAM) -o ../$(@F)
