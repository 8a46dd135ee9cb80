(** The checker as OCaml. Only the standard library's directives for booleans, options, pairs, lists
    and characters are used, so numbers stay binary and cannot overflow. *)

From Coq Require Extraction ExtrOcamlBasic ExtrOcamlString.
From Xorunify Require Import Checker Named.

Extraction "verified.ml" check balanced named_rules.
