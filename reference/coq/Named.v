(** The rules of the theories that a proof can name, in the order in which a proof numbers them.
    The program prints them with each claim, so a reader need not look here. *)

From Xorunify Require Import Soundness.
Local Open Scope string_scope.

Definition named_rules : list (string * list equation) :=
  let var name := Var (name, None) in
  let '(A, B, M, K) := (var "A", var "B", var "M", var "K") in
  [ ("projections", [(App "fst" [App "pair" [A; B]], A); (App "snd" [App "pair" [A; B]], B)]);
    ("symmetric-encryption", [(App "sdec" [App "senc" [M; K]; K], M)]);
    ("asymmetric-encryption", [(App "adec" [App "aenc" [M; App "pk" [K]]; K], M)]);
    ("signing", [(App "verify" [App "sign" [M; K]; M; App "pk" [K]], App "true" [])]);
    ("exponentiation", []); ("multisets", []); ("diffie-hellman", []) ].

Example all_together powers :
  @Convergent {| exponentiation := powers; diffie_hellman := negb powers; ac := ["union"];
                 rules := flat_map snd named_rules |}.
Proof. destruct powers; split; vm_compute; reflexivity. Qed.
