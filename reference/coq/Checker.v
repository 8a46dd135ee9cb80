(** The checker, and why it is sound: a solution of a node's state solves the state of one of its
    children, until at a leaf it is an instance of a listed unifier. *)

From Xorunify Require Export Atoms Narrowing Orbits Multisets Exponents First Claims.

Inductive node :=
| OnAtoms (n : on_atoms)
| OnRules (n : on_rules)
| OnPowers (n : on_powers)
| OnBags (n : on_bags)
| OnProducts (n : on_products)
| OnExponents (n : on_exponents)
| Covered (l : leaf) (unifier : N) (matcher : bindings)
| Excluded (l : leaf) (disequation : N).

(** All that a proof file holds beside its claim. Nothing is assumed of it. *)
Record evidence := {
  table_size : N;
  problem_rows : list (column * row);
  sides : list (column * column);
  nodes : list node }.

Inductive verdict :=
| Proved
| BadTheory (cause : string)
| BadUnifier (position : N) (cause : string)
| BadTable (cause : string)
| BadNode (position : N) (cause : string).

Section Checker.
  Variables (P : problem) (unifiers : list bindings).
  Let T : theory := theory_of P.
  Local Existing Instance T.

  Section Walk.
    Variables (xs : list variable) (listed : table bindings) (unequal : table equation).

    Definition rule (st : state) (n : node) : result (list branch) :=
      match n with
      | OnAtoms n => atom_rule st n
      | OnRules n => narrowing_rule st n
      | OnPowers n => power_rule st n
      | OnBags n => bag_rule st n
      | OnProducts n => require diffie_hellman T
      else "the theory lacks this rule"; product_rule st n
      | OnExponents n =>
          require diffie_hellman T else "the theory lacks this rule"; exponent_rule st n
      | Covered l i matcher =>
          do terms <- terms_at st xs l;
          do unifier <- found (get i listed) "there is no such unifier";
          do _ <- is_instance P xs terms unifier matcher;
          Ok []
      | Excluded l i =>
          do terms <- terms_at st xs l;
          do e <- found (get i unequal) "there is no such disequation";
          do _ <- breaks P terms e;
          Ok []
      end.

    Definition children (unused : table node) (i : N) (st : state) : result (list (N * state)) :=
      do n <- found (get i unused) "it is missing, or used twice";
      do bs <- rule st n;
      traverse (child st) bs.

    (** No node is used twice, so the list of nodes is fuel enough. *)
    Fixpoint walk (fuel : list node) (unused : table node) (pending : list (N * state)) : verdict :=
      match pending, fuel with
      | [], _ => Proved
      | (i, _) :: _, [] => BadNode i "it is missing, or used twice"
      | (i, st) :: rest, _ :: fuel =>
          match children unused i st with
          | Ok more => walk fuel (unset i unused) (more ++ rest)
          | Fail cause => BadNode i cause
          end
      end.
  End Walk.

  Fixpoint solutions (position : N) (l : list bindings) (afterwards : unit -> verdict) : verdict :=
    match l with
    | [] => afterwards tt
    | b :: rest =>
        match is_solution P b with
        | Ok _ => solutions (N.succ position) rest afterwards
        | Fail cause => BadUnifier position cause
        end
    end.

  Definition check (e : evidence) : verdict :=
    if negb theories_apart then BadTheory "a symbol has the axioms of two theories"
    else if negb (forallb in_class (rules T)) then BadTheory "a rule is outside the class of rules"
    else if negb critical_pairs_join
    then BadTheory "the rules are not confluent, or a critical pair has over 5,000 symbols"
    else solutions 0 unifiers (fun _ =>
      match first_state P (table_size e) (problem_rows e) (sides e) with
      | Fail cause => BadTable cause
      | Ok st =>
          walk (distinct empty (variables_of P)) (numbered unifiers) (numbered (disequations P))
               (nodes e) (numbered (nodes e)) [(0%N, st)]
      end).

  Lemma solutions_sound {C : Convergent} l afterwards : forall position,
    solutions position l afterwards = Proved ->
    afterwards tt = Proved /\ forall b, In b l -> solution P (meaning b).
  Proof.
    induction l as [|b l IH]; simpl; [easy|]. intros position H.
    destruct (is_solution P b) eqn:E; [|easy]. apply IH in H as [After All]. split; auto.
    intros c [<-|]; eauto using is_solution_sound.
  Qed.

  Section Complete.
    Context {C : Convergent} (θ : substitution) (Solution : solution P θ).

    Let ρ := valued P θ.
    Let covered := exists σ, In σ unifiers /\ instance_of P θ (meaning σ).
    Let xs := distinct empty (variables_of P).
    Notation for_the_claim f := (f xs (numbered unifiers) (numbered (disequations P))).

    Lemma rule_sound ν st n bs :
      satisfies ρ ν st -> for_the_claim rule st n = Ok bs -> covered \/ takes_one ρ ν st bs.
    Proof.
      intros S H. destruct n as [n|n|n|n|n|n|l i matcher|l i]; unfold rule in H;
        eauto using (atom_rule_sound S), (narrowing_rule_sound S), (power_rule_sound S),
          (bag_rule_sound S).
      1, 2: given H as G; eauto using (product_rule_sound S), (exponent_rule_sound G S).
      all: step H as terms At; step H as chosen G; step H as u Test; apply numbered_in in G.
      all: apply (terms_at_sound S (normal_valued P θ)) in At as (δ & Nδ & Sorted & Terms).
      all: assert (incl (variables_of P) xs) by (intro; apply distinct_in).
      - left. exists chosen. split; auto. eapply is_instance_sound; eauto.
      - exfalso. revert G. eapply breaks_sound; eauto.
    Qed.

    Lemma walk_sound fuel : forall unused pending i ν st,
      for_the_claim walk fuel unused pending = Proved -> In (i, st) pending -> solves ρ ν st ->
      covered.
    Proof.
      induction fuel as [|n fuel IH]; intros unused [|[j first] rest] i ν st; try easy. simpl.
      destruct (children _ _ _ _ _ _) as [more|] eqn:H; [|easy].
      intros Walk [[= -> ->]|] Solves; [|eauto using in_or_app].
      unfold children in H. step H as here G. step H as bs R.
      destruct (rule_sound ν _ _ _ (solves_satisfies _ _ _ Solves) R)
        as [|(b & B & Takes)%Exists_exists]; auto.
      destruct (traverse_forward _ _ _ _ H B) as ([k st'] & Child & K).
      destruct (child_solved _ _ _ _ _ _ Solves Takes Child). eauto using in_or_app.
    Qed.
  End Complete.

  Lemma check_sound e : check e = Proved -> correct P unifiers.
  Proof.
    unfold check. destruct theories_apart eqn:Apart; [|easy].
    destruct (forallb _ _) eqn:InClass; [|easy].
    destruct critical_pairs_join eqn:Join; [|easy].
    assert (C : Convergent) by now split. intros [Walk Sound]%solutions_sound. split; auto.
    intros θ Solution. destruct (first_state _ _ _ _) as [st|] eqn:First; [|easy].
    destruct (first_state_solved _ (normal_valued P θ) (valued_sorted P θ Solution) _ _ _ _ _ First)
      as [ν Solves].
    - intros s t I. now apply valued_equal, Solution.
    - eapply walk_sound; eauto. now left.
  Qed.
End Checker.
