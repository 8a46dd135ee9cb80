(** The inverse of a key. Exactly one of v and its inverse has [Inverse] on top. *)

From Xorunify Require Export Values.

Definition inverse (v : value) : value := match v with Inverse k => k | _ => Inverse v end.

Section Inverses.
  Context {T : theory} `{irreducibility}.

  Lemma normal_inverse v : normal v -> normal (inverse v).
  Proof.
    intros N. destruct v; try (split; [easy | now constructor]).
    destruct N as [_ P]. exact (Forall_inv P).
  Qed.

  Lemma inverse_inverse v : normal v -> inverse (inverse v) = v.
  Proof. destruct v as [| | |[]| | |]; auto. now intros [[=] _]. Qed.

  Lemma inverse_injective u v : normal u -> normal v -> inverse u = inverse v -> u = v.
  Proof. intros U V E. now rewrite <- (inverse_inverse u), E, inverse_inverse. Qed.

  Lemma one_orientation v : inverse v = Inverse v \/ v = Inverse (inverse v).
  Proof. destruct v; auto. Qed.
End Inverses.

#[export] Hint Resolve normal_inverse : normal.
