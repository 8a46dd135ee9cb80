(** Whatever the evidence is, a claim that the checker accepts is true. *)

From Xorunify Require Specification Checker.

Theorem accepted_claims_are_correct :
  forall problem unifiers evidence,
    Checker.check problem unifiers evidence = Checker.Proved ->
    Specification.correct problem unifiers.
Proof. exact Checker.check_sound. Qed.
