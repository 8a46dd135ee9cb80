(** Linear algebra over the integers, between vectors that the rows may make equal. *)

From Xorunify Require Export Heads.
Local Open Scope Z_scope.

Definition negated (d : offset) : offset := map (fun '(k, n) => (k, - n)) d.

(** Whether all that is left of each vector is a multiple of m. With m = 0, that is nothing. *)
Definition cancels (st : state) (m : Z) (d : offset) : bool :=
  forallb (fun e => snd e mod m =? 0)
    (gathered (map (fun '(k, n) => (remainder (rows st) k, n)) d)).

Definition is_nonzero (st : state) (v : vector) : bool :=
  existsb (provably_equal st v) (nonzero st).

(** Rigid atoms, among which some head occurs an odd number of times. *)
Definition has_odd_head (st : state) (v : vector) : bool :=
  forallb (is_rigid st) v &&
  existsb (fun c => match get c (atoms st) with
                    | Some (a, _) => odd (has_head st (head_of a)) v
                    | None => false
                    end) v.

(** Rigid atoms, none with this head. *)
Definition lacks (st : state) (h : head) (v : vector) : bool :=
  forallb (fun c => is_rigid st c && negb (has_head st h c)) v.

Lemma weighed_app ν g d e : weighed ν g (d ++ e) = weighed ν g d + weighed ν g e.
Proof. apply total_app. Qed.

Lemma weighed_negated ν g d : weighed ν g (negated d) = - weighed ν g d.
Proof. unfold weighed. induction d as [|[v n] d IH]; simpl; lia. Qed.

Section Offsets.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma cancels_sound m d g : cancels st m d = true -> (m | weighed ν g d).
  Proof.
    unfold cancels. set (reduced := map _ d). replace (weighed ν g d) with (weighed ν g reduced).
    - unfold weighed. rewrite <- total_gathered.
      induction (gathered reduced) as [|[v n] l IH]; simpl; [auto using Z.divide_0_r|].
      intros [E%Z.eqb_eq Rest%IH]%andb_true_iff. apply Z.divide_add_r; auto. apply Z.divide_mul_l.
      exists (n / m). pose proof (Z_div_mod_eq_full n m). lia.
    - unfold weighed, reduced. clear reduced.
      induction d as [|[v n] l IH]; simpl; now rewrite ?(sum_remainder S), ?IH.
  Qed.

  Lemma cancels_exactly d g : cancels st 0 d = true -> weighed ν g d = 0.
  Proof. intros H. now apply Z.divide_0_l, cancels_sound. Qed.

  Lemma is_nonzero_sound u v : is_nonzero st (u ⊕ v) = true -> sum ν u <> sum ν v.
  Proof.
    intros (w & W%(known S (Nonzero w)) & E%(provably_equal_sound S))%existsb_exists.
    now rewrite <- difference_zero, E.
  Qed.

  Definition tops (h : head) (v : value) : bool :=
    match on_top v with Some g => if same_head g h then true else false | None => false end.

  Lemma parity_of_head h v :
    forallb (is_rigid st) v = true -> parity (tops h) (sum ν v) = odd (has_head st h) v.
  Proof.
    intros Rigid. rewrite parity_sum by easy. apply odd_ext. intros c R%(forallb_in _ _ _ Rigid).
    rewrite parity_single by now apply (rigid_single S).
    destruct (rigid_value S c R) as (a & A & Top & _). unfold tops, has_head. now rewrite A, Top.
  Qed.

  Lemma has_odd_head_sound u v : has_odd_head st (u ⊕ v) = true -> sum ν u <> sum ν v.
  Proof.
    intros [Rigid (c & _ & Odd)%existsb_exists]%andb_true_iff E%difference_zero; auto.
    destruct (get c _) as [[a r]|]; [|easy]. now rewrite <- parity_of_head, E in Odd.
  Qed.

  Lemma lacks_sound h v : lacks st h v = true -> on_top (sum ν v) <> Some h.
  Proof.
    unfold lacks. rewrite forallb_forall. setoid_rewrite andb_true_iff. intros Each Top.
    assert (Odd : parity (tops h) (sum ν v) = true).
    { rewrite parity_single by now destruct (sum ν v). unfold tops. rewrite Top.
      now destruct (same_head h h). }
    rewrite parity_of_head in Odd by (apply forallb_forall; now intros c C%Each).
    apply odd_some in Odd as (c & [_ Other]%Each & Has). now rewrite Has in Other.
  Qed.

  Lemma lacks_collection f v :
    lacks st (OfCollection f) v = true -> is_collection f (sum ν v) = false.
  Proof.
    intros L%lacks_sound. apply not_true_is_false. intros E%members_inside. now rewrite E in L.
  Qed.
End Offsets.
