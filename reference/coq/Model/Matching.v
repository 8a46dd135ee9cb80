(** The sides of rewrite rules, and matching them against values, modulo inv(inv(x)) = x. *)

From Xorunify Require Export Sums Inverses Operations.

Definition valuation := variable -> value.

Fixpoint interpret (apply : string -> list value -> value) (ρ : valuation) (t : term) : value :=
  match t with
  | Var x => ρ x
  | Const name s => Named name s
  | Zero => zero
  | Xor s t => plus (interpret apply ρ s) (interpret apply ρ t)
  | Inv t => inverse (interpret apply ρ t)
  | App f ts => apply f (map (interpret apply ρ) ts)
  end.

(** The value with no rule applied. It need not be normal. *)
Notation plain := (interpret Free).

Lemma interpret_ext apply ρ ρ' t :
  (forall x, In x (variables t) -> ρ x = ρ' x) -> interpret apply ρ t = interpret apply ρ' t.
Proof.
  induction t using term_induction; simpl; intros E; f_equal; auto using in_or_app.
  apply map_ext_in. intros t I. apply H; auto. intros x X. apply E, in_flat_map. eauto.
Qed.

Lemma interpret_subst apply ρ σ t :
  interpret apply ρ (subst σ t) = interpret apply (fun x => interpret apply ρ (σ x)) t.
Proof.
  induction t using term_induction; simpl; f_equal; auto. rewrite map_map. now apply map_ext_in.
Qed.

(** What a rule may hold: no XOR, no 0, no other symbol with axioms, and no sorted constant. *)
Definition pattern {T : theory} : term -> bool :=
  fix pattern t :=
    match t with
    | Var _ => true
    | Inv t => pattern t
    | App f ts => is_none (role f) && forallb pattern ts
    | _ => false
    end.

Lemma pattern_induction {T : theory} (P : term -> Prop) :
  (forall x, P (Var x)) ->
  (forall t, pattern t = true -> P t -> P (Inv t)) ->
  (forall f ts, role f = None -> (forall t, In t ts -> pattern t = true) ->
                (forall t, In t ts -> P t) -> P (App f ts)) ->
  forall t, pattern t = true -> P t.
Proof.
  intros OnVar OnInv OnApp. induction t using term_induction; simpl; auto; try easy.
  rewrite andb_true_iff, forallb_forall. intros [F All]. apply OnApp; auto.
  now destruct (role f).
Qed.

Definition matcher := list (variable * value).

Section Each.
  Variable one : term -> value -> matcher -> option matcher.

  Fixpoint each (ps : list term) (vs : list value) (m : matcher) : option matcher :=
    match ps, vs with
    | [], [] => Some m
    | p :: ps, v :: vs => match one p v m with Some m => each ps vs m | None => None end
    | _, _ => None
    end.
End Each.

Fixpoint matches (p : term) (v : value) (m : matcher) : option matcher :=
  match p with
  | Var x =>
      match associated x m with
      | Some known => if eqb known v then Some m else None
      | None => Some ((x, v) :: m)
      end
  | Inv p => matches p (inverse v) m
  | App f ps =>
      match v with Free g vs => if eqb f g then each matches ps vs m else None | _ => None end
  | _ => None
  end.

Definition of_matcher (m : matcher) : valuation := fun x => default zero (associated x m).
Definition extends (ρ : valuation) (m : matcher) := forall x v, associated x m = Some v -> ρ x = v.

Section Matching.
  Context {T : theory} `{irreducibility}.

  (** A step from m to m' is sound for a claim if whatever extends m' has it, and extends m. *)
  Let sound (claim : valuation -> Prop) (m m' : matcher) :=
    all_normal (of_matcher m) ->
    all_normal (of_matcher m') /\ forall ρ, extends ρ m' -> extends ρ m /\ claim ρ.

  Let matches_soundly p :=
    forall v m m', normal v -> matches p v m = Some m' -> sound (fun ρ => plain ρ p = v) m m'.

  Lemma each_sound ps :
    (forall p, In p ps -> matches_soundly p) ->
    forall vs m m', Forall normal vs -> each matches ps vs m = Some m' ->
                    sound (fun ρ => map (plain ρ) ps = vs) m m'.
  Proof.
    induction ps as [|p ps IH]; intros All [|v vs] m m'; simpl; try easy.
    - intros _ [= <-]. now split.
    - intros [V Vs]%Forall_cons_iff Rest N. destruct (matches p v m) as [m1|] eqn:First; [|easy].
      destruct (All p (or_introl eq_refl) _ _ _ V First N) as [N1 S1].
      destruct (IH (fun q I => All q (or_intror I)) _ _ _ Vs Rest N1) as [N2 S2].
      split; auto. intros ρ [[? <-]%S1 <-]%S2. auto.
  Qed.

  Lemma matches_sound p : matches_soundly p.
  Proof.
    induction p as [x| | | |p IH|f ps IH] using term_induction; intros v m m' V; simpl; try easy.
    - destruct (associated x m) as [known|] eqn:Known.
      + destruct (eqb_spec known v) as [->|]; [|easy]. intros [= <-] N. auto.
      + intros [= <-] N. split.
        * intros y. unfold of_matcher; simpl. destruct (eqb y x); [easy | apply N].
        * intros ρ E. split; [intros y w W|]; apply E; simpl; [|now rewrite eqb_same].
          destruct (eqb_spec y x); congruence.
    - intros M N. destruct (IH _ _ _ (normal_inverse v V) M N) as [N' S]. split; auto.
      intros ρ [? ->]%S. auto using inverse_inverse.
    - destruct v as [| |g vs| | | |]; try easy. destruct (eqb_spec f g) as [<-|]; [|easy].
      destruct V as [_ V]. simpl in V. intros M N.
      destruct (each_sound ps IH _ _ _ V M N) as [N' S].
      split; auto. intros ρ [? <-]%S. auto.
  Qed.

  Lemma arguments_matched ps vs m :
    Forall normal vs -> each matches ps vs [] = Some m ->
    all_normal (of_matcher m) /\ map (plain (of_matcher m)) ps = vs.
  Proof.
    intros V M. destruct (each_sound ps (fun p _ => matches_sound p) _ _ _ V M) as [N S].
    { intro. apply normal_zero. }
    split; auto. apply S. intros x v E. unfold of_matcher. now rewrite E.
  Qed.

  Lemma plain_inverse_inverse ρ p :
    all_normal ρ -> pattern p = true -> inverse (inverse (plain ρ p)) = plain ρ p.
  Proof.
    intros N. revert p. apply pattern_induction; simpl; auto using inverse_inverse. congruence.
  Qed.

  Lemma matches_complete ρ p :
    all_normal ρ -> pattern p = true ->
    forall m, extends ρ m -> exists m', matches p (plain ρ p) m = Some m' /\ extends ρ m'.
  Proof.
    intros N. revert p. refine (pattern_induction _ _ _ _); simpl.
    - intros x m E. destruct (associated x m) eqn:Known.
      + rewrite (E _ _ Known), eqb_same. eauto.
      + eexists. split; eauto. intros y v. simpl. destruct (eqb_spec y x); [congruence | apply E].
    - intros p P IH. now rewrite plain_inverse_inverse.
    - intros f ps _ _. rewrite eqb_same. induction ps as [|p ps IH]; simpl; eauto.
      intros All m E. destruct (All p (or_introl eq_refl) m E) as (m1 & -> & E1). auto.
  Qed.

  (** What a normal form matches lies in a normal form. *)
  Lemma normal_inside ρ p :
    all_normal ρ -> pattern p = true ->
    normal (plain ρ p) -> forall q, In q (subterms p) -> normal (plain ρ q).
  Proof.
    intros N. revert p. refine (pattern_induction _ _ _ _).
    - now intros x V q [<-|[]].
    - intros p P IH V q [I| <-]%subterms_of_inv; auto. apply IH; auto.
      rewrite <- plain_inverse_inverse by easy. now apply normal_inverse.
    - intros f ps _ _ IH V q [(p & P & I)| <-]%subterms_of_app; auto. apply (IH p); auto.
      destruct V as [_ V]. apply (Forall_in _ _ _ V). now apply in_map.
  Qed.
End Matching.
