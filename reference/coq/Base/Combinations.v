(** Formal sums with integer coefficients, modulo m, as sorted lists.
    With m = 2 they are XOR, and with m = 0 they are exponents, products and bags. *)

From Xorunify Require Export Order.
Local Open Scope Z_scope.

Section Combinations.
  Context {K : Type} `{Ordered K}.
  Notation combination := (list (K * Z)).

  Definition keys (l : combination) : list K := map fst l.

  Definition entry (k : K) (n : Z) (rest : combination) := if n =? 0 then rest else (k, n) :: rest.

  Fixpoint add (m : Z) (a : combination) : combination -> combination :=
    fix add_a b :=
      match a, b with
      | [], _ => b
      | _, [] => a
      | (j, p) :: a', (k, q) :: b' =>
          match compare j k with
          | Lt => (j, p) :: add m a' b
          | Gt => (k, q) :: add_a b'
          | Eq => entry j ((p + q) mod m) (add m a' b')
          end
      end.

  Lemma add_induction m (P : combination -> combination -> combination -> Prop) :
    (forall b, P [] b b) ->
    (forall a, P a [] a) ->
    (forall j p a k q b c,
        less j k -> P a ((k, q) :: b) c -> P ((j, p) :: a) ((k, q) :: b) ((j, p) :: c)) ->
    (forall j p a k q b c,
        less k j -> P ((j, p) :: a) b c -> P ((j, p) :: a) ((k, q) :: b) ((k, q) :: c)) ->
    (forall k p a q b c, P a b c -> P ((k, p) :: a) ((k, q) :: b) (entry k ((p + q) mod m) c)) ->
    forall a b, P a b (add m a b).
  Proof.
    intros. induction a as [|[j p] a IHa] in b |- *; induction b as [|[k q] b IHb]; simpl; auto.
    destruct (compare_spec j k) as [<-| |]; auto.
  Qed.

  Lemma keys_add m P a b : Forall P (keys a) -> Forall P (keys b) -> Forall P (keys (add m a b)).
  Proof.
    apply add_induction with (P := fun a b c => _ (keys a) -> _ (keys b) -> Forall P (keys c));
      auto; clear; unfold entry; simpl; intros; try destruct (_ =? _); simpl;
      rewrite ?Forall_cons_iff in *; intuition.
  Qed.

  (** Σ n · f k. Almost all that is known of a combination is said through this. *)
  Fixpoint total (f : K -> Z) (l : combination) : Z :=
    match l with [] => 0 | (k, n) :: rest => n * f k + total f rest end.

  Lemma total_entry f k n l : total f (entry k n l) = n * f k + total f l.
  Proof. unfold entry. now destruct (Z.eqb_spec n 0) as [->|]. Qed.

  Lemma total_app f a b : total f (a ++ b) = total f a + total f b.
  Proof. induction a as [|[k n] a IH]; simpl; lia. Qed.

  Lemma total_ext f g l : (forall k, In k (keys l) -> f k = g k) -> total f l = total g l.
  Proof. induction l as [|[k n] l IH]; simpl; intros E; auto. rewrite IH, E; auto. Qed.

  Lemma total_nothing f l : (forall k, In k (keys l) -> f k = 0) -> total f l = 0.
  Proof. induction l as [|[k n] l IH]; simpl; intros E; auto. rewrite IH, E; auto; lia. Qed.

  Lemma total_add m f a b : exists q, total f (add m a b) = total f a + total f b + q * m.
  Proof.
    apply add_induction with
      (P := fun a b c => exists q, total f c = total f a + total f b + q * m);
      clear a b; simpl; try (exists 0; lia); try (intros until c; intros _ [r ->]; exists r; lia).
    intros k p a q b c [r E]. rewrite total_entry, E. exists (r - (p + q) / m * f k).
    pose proof (Z_div_mod_eq_full (p + q) m). nia.
  Qed.

  Lemma total_add_exactly f a b : total f (add 0 a b) = total f a + total f b.
  Proof. destruct (total_add 0 f a b). lia. Qed.

  Definition only (k j : K) : Z := Z.b2z (eqb k j).
  Definition coefficient (l : combination) (k : K) : Z := total (only k) l.

  Lemma coefficient_absent l k : ~ In k (keys l) -> coefficient l k = 0.
  Proof.
    intros A. apply total_nothing. intros j I. unfold only. now destruct (eqb_spec k j) as [<-|].
  Qed.

  Lemma coefficient_present l k : coefficient l k <> 0 -> In k (keys l).
  Proof.
    intros N. apply member_in. destruct (member k (keys l)) eqn:M; auto.
    destruct N. apply coefficient_absent. now rewrite <- member_in, M.
  Qed.

  Inductive canonical (m : Z) : combination -> Prop :=
  | canonical_nil : canonical m []
  | canonical_cons k n l :
      n <> 0 -> n mod m = n -> Forall (less k) (keys l) -> canonical m l ->
      canonical m ((k, n) :: l).

  Lemma canonical_entry m k n l :
    n mod m = n -> Forall (less k) (keys l) -> canonical m l -> canonical m (entry k n l).
  Proof. unfold entry. destruct (Z.eqb_spec n 0); auto using canonical. Qed.

  Let below_all j k q l :
    less j k -> Forall (less k) (keys l) -> Forall (less j) (keys ((k, q) :: l)).
  Proof.
    intros L F. constructor; auto. revert F. apply Forall_impl. eauto using less_transitive.
  Qed.

  Lemma canonical_add m a b : canonical m a -> canonical m b -> canonical m (add m a b).
  Proof.
    intros A; revert b; induction A as [|j p a ? ? ? A IHa]; induction 1 as [|k q b ? ? ? B IHb];
      simpl; auto using canonical.
    destruct (compare_spec j k) as [<-| |].
    - apply canonical_entry; auto using keys_add, Zmod_mod.
    - constructor; auto using keys_add, canonical.
    - constructor; auto. apply (keys_add m _ ((j, p) :: a)); auto.
  Qed.

  Let coefficient_below k l : Forall (less k) (keys l) -> coefficient l k = 0.
  Proof.
    intros F. apply coefficient_absent. intros I. exact (less_irreflexive k (Forall_in _ _ _ F I)).
  Qed.

  Lemma coefficient_first m k n l : canonical m ((k, n) :: l) -> coefficient ((k, n) :: l) k = n.
  Proof.
    inversion_clear 1. unfold coefficient; simpl. fold (coefficient l k).
    rewrite coefficient_below; auto. unfold only. rewrite eqb_same. simpl. lia.
  Qed.

  Lemma canonical_unique m a b :
    canonical m a -> canonical m b ->
    (forall k, coefficient a k mod m = coefficient b k mod m) -> a = b.
  Proof.
    assert (Apart : forall k n a b, canonical m ((k, n) :: a) -> Forall (less k) (keys b) ->
                      coefficient ((k, n) :: a) k mod m <> coefficient b k mod m).
    { intros k n l l' C F. rewrite (coefficient_first m), (coefficient_below k l'), Zmod_0_l; auto.
      inversion C; congruence. }
    revert b; induction a as [|[j p] a IH]; intros [|[k q] b] A B E; auto.
    - destruct (Apart k q b []); simpl keys; auto.
    - destruct (Apart j p a []); simpl keys; auto.
    - inversion A; inversion B; subst. destruct (compare_spec j k) as [<-| |].
      + assert (p = q) as <- by (generalize (E j); rewrite !(coefficient_first m); congruence).
        f_equal. apply IH; auto. intros i. destruct (eqb i j) eqn:Same.
        * apply eqb_true in Same as ->. now rewrite !coefficient_below.
        * generalize (E i). unfold coefficient, only; simpl. rewrite Same. now rewrite Z.mul_0_r.
      + destruct (Apart j p a ((k, q) :: b)); auto.
      + destruct (Apart k q b ((j, p) :: a)); auto.
  Qed.

  Lemma coefficient_in m l k n : canonical m l -> In (k, n) l -> coefficient l k = n /\ n <> 0.
  Proof.
    induction 1 as [|j p l ? ? Above C IH]; [easy|]. intros [[= <- <-]|I].
    - split; auto. apply (coefficient_first m). now constructor.
    - destruct (IH I) as [<- ?]. split; auto. unfold coefficient, only; simpl.
      destruct (eqb_spec k j) as [->|]; [|simpl; lia].
      destruct (less_irreflexive j). apply (Forall_in _ _ _ Above), (in_map fst _ _ I).
  Qed.

  Lemma keys_distinct m l : canonical m l -> NoDup (keys l).
  Proof.
    induction 1 as [|k n l _ _ Above]; constructor; auto.
    intros I. exact (less_irreflexive k (Forall_in _ _ _ Above I)).
  Qed.

  Lemma total_monotone f g l :
    canonical 0 l -> (forall k, 0 <= coefficient l k) -> (forall k, f k <= g k) ->
    total f l <= total g l.
  Proof.
    intros C Natural Below.
    assert (Each : forall k n, In (k, n) l -> 0 <= n)
      by (now intros k n [<- _]%(coefficient_in 0)).
    clear C Natural. induction l as [|[k n] l IH]; simpl in *; [lia|].
    apply Z.add_le_mono; [apply Z.mul_le_mono_nonneg_l|]; eauto.
  Qed.

  Definition scaled (n : Z) (l : combination) : combination :=
    if n =? 0 then [] else map (fun '(k, p) => (k, n * p)) l.

  Lemma total_scaled f n l : total f (scaled n l) = n * total f l.
  Proof.
    unfold scaled. destruct (Z.eqb_spec n 0) as [->|]; auto.
    induction l as [|[k p] l IH]; simpl; lia.
  Qed.

  Lemma keys_scaled P n l : Forall P (keys l) -> Forall P (keys (scaled n l)).
  Proof.
    unfold scaled, keys. destruct (n =? 0); [constructor|]. rewrite !Forall_map.
    apply Forall_impl. now intros [].
  Qed.

  Lemma canonical_scaled n l : canonical 0 l -> canonical 0 (scaled n l).
  Proof.
    induction 1 as [|k p l ? ? Above%(keys_scaled _ n)]; unfold scaled in *;
      destruct (Z.eqb_spec n 0); constructor; auto using Zmod_0_r. nia.
  Qed.

  Lemma scaled_once l : scaled 1 l = l.
  Proof.
    unfold scaled. simpl Z.eqb. cbv iota. induction l as [|[k []] l IH]; simpl in *; congruence.
  Qed.

  (** The canonical form of any list of entries, over the integers. *)
  Definition gathered (l : combination) : combination :=
    fold_right (fun '(k, n) => add 0 (entry k n [])) [] l.

  Lemma total_gathered f l : total f (gathered l) = total f l.
  Proof.
    induction l as [|[k n] l IH]; simpl; auto. rewrite total_add_exactly, total_entry, IH. simpl.
    lia.
  Qed.

  Lemma canonical_gathered l : canonical 0 (gathered l).
  Proof.
    induction l as [|[k n] l IH]; simpl; [constructor|].
    apply canonical_add, IH. apply canonical_entry; auto using Zmod_0_r; constructor.
  Qed.

  Lemma some_coefficient f l : total f l <> 0 -> exists k, coefficient l k <> 0.
  Proof.
    unfold coefficient. setoid_rewrite <- total_gathered.
    pose proof (canonical_gathered l) as C. destruct (gathered l) as [|[k n] rest]; [easy|].
    exists k. fold (coefficient ((k, n) :: rest) k). rewrite (coefficient_first 0); auto.
    now inversion C.
  Qed.
End Combinations.
