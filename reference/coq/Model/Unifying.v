(** One step of unification modulo inv(inv(x)) = x, for the critical pairs of rules. *)

From Xorunify Require Export Weights.

Inductive simpler := Impossible | Equations (l : list equation) | Binding (x : variable) (t : term).

Definition turned (odd : bool) (t : term) : term := if odd then Inv t else t.

Fixpoint stripped (odd : bool) (t : term) : bool * term :=
  match t with Inv t => stripped (negb odd) t | _ => (odd, t) end.

(** For x = [turned odd t], where t has no inverse on top. *)
Definition solved_for (x : variable) (odd : bool) (t : term) : simpler :=
  if negb (member x (variables t)) then Binding x (turned odd t)
  else match t, odd with Var _, false => Equations [] | _, _ => Impossible end.

Definition simplified (s t : term) : simpler :=
  let (odd, s) := stripped false s in
  let (odd, t) := stripped odd t in
  match s, t with
  | Var x, _ => solved_for x odd t
  | _, Var y => solved_for y odd s
  | App f ss, App g ts => if negb odd && eqb f g then Equations (combine ss ts) else Impossible
  | _, _ => Equations []
  end.

Section Unifying.
  Context {T : theory} (ρ : valuation) (N : all_normal ρ).

  Definition unifies (e : equation) : Prop := plain ρ (fst e) = plain ρ (snd e).

  Definition follows_from_it (s : simpler) : Prop :=
    match s with
    | Impossible => False
    | Equations l => Forall unifies l
    | Binding x t => pattern t = true /\ plain ρ t = ρ x
    end.

  Let bare (t : term) := pattern t = true /\ match t with Inv _ => False | _ => True end.

  Lemma stripped_same t :
    pattern t = true -> forall odd odd' t', stripped odd t = (odd', t') ->
    bare t' /\ plain ρ (turned odd t) = plain ρ (turned odd' t').
  Proof.
    induction t; try (intros P odd ? ? [= <- <-]; now repeat split).
    intros P odd odd' t' [B <-]%IHt; auto. split; auto.
    destruct odd; simpl; auto using plain_inverse_inverse.
  Qed.

  Lemma turned_over odd s t :
    pattern s = true -> plain ρ (turned odd s) = plain ρ t -> plain ρ s = plain ρ (turned odd t).
  Proof. destruct odd; simpl; auto. intros P <-. now rewrite plain_inverse_inverse. Qed.

  Lemma solved_for_sound x odd t :
    bare t -> ρ x = plain ρ (turned odd t) -> follows_from_it (solved_for x odd t).
  Proof.
    intros [P Bare] E. unfold solved_for. destruct (member _ _) eqn:M; [|now destruct odd].
    apply member_in in M. destruct t as [y| | | | |f ts]; try easy.
    - destruct M as [->|[]], odd; [|constructor]. simpl in E. apply (f_equal size) in E.
      destruct (ρ x); simpl in E; lia.
    - apply (f_equal (weigh (fun _ => 1))) in E.
      rewrite weigh_plain in E by now destruct odd.
      apply in_flat_map in M as (t & I & M). apply andb_true_iff in P as [_ P].
      set (w := fun x => weigh (fun _ => 1) (ρ x)) in *.
      apply (weigh_variable w) in M; [|eauto using forallb_in].
      apply (argument_lighter f (weigh_term w)) in I. unfold w at 1 in M.
      destruct odd; simpl in *; lia.
  Qed.

  Lemma simplified_sound s t :
    pattern s = true -> pattern t = true -> unifies (s, t) -> follows_from_it (simplified s t).
  Proof.
    unfold simplified, unifies; simpl. intros Ps Pt E.
    destruct (stripped false s) as [p s'] eqn:S. apply stripped_same in S as [Bs S]; auto.
    destruct (stripped p t) as [odd t'] eqn:S'. apply stripped_same in S' as [Bt S']; auto.
    simpl in S. rewrite S in E. apply turned_over in E; [|apply Bs]. rewrite S' in E. clear S S'.
    destruct s' as [x| | | | |f ss]; try (now destruct Bs); [now apply solved_for_sound|].
    destruct t' as [y| | | | |g ts]; try (now destruct Bt).
    - apply solved_for_sound; auto. now apply (turned_over odd (Var y)).
    - destruct odd; [easy|]. injection E as <- E. rewrite eqb_same. simpl. clear -E.
      revert ts E; induction ss; intros [|]; try easy; [constructor|].
      intros [= First Rest]. constructor; auto.
  Qed.
End Unifying.
