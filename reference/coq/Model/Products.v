(** The abelian group of Diffie-Hellman. A product is a collection of factors, with any integers. *)

From Xorunify Require Export Collections.
Local Open Scope Z_scope.

Notation is_product := (is_collection None).
Notation occurrences := (count None).

(** With the sign 1 the product of the values, and with -1 its reciprocal. *)
Definition multiplied (sign : Z) (vs : list value) : value := combined None (alike_times sign vs).

Section Products.
  Context {T : theory} `{irreducibility}.

  Lemma normal_product l : Forall normal (keys l) -> normal (combined None l).
  Proof. intros. apply normal_collected; [now apply pooled_proper | easy]. Qed.

  Lemma normal_multiplied n vs : Forall normal vs -> normal (multiplied n vs).
  Proof. intros. apply normal_product. now rewrite keys_alike. Qed.

  Lemma count_multiplied n vs k :
    Forall normal vs -> occurrences (multiplied n vs) k = n * sum_of (fun v => occurrences v k) vs.
  Proof.
    intros. unfold multiplied. rewrite count_combined, total_alike; now rewrite ?keys_alike.
  Qed.
End Products.

Arguments multiplied : simpl never.
#[export] Hint Resolve normal_multiplied : normal.
#[export] Hint Constructors Forall : normal.
