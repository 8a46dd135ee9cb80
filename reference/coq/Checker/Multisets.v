(** The rules for AC symbols. How often one element occurs in some vectors solves linear equations,
    so those vectors can be shared out into parts, one for each minimal solution. *)

From Xorunify Require Export Offsets Walk.

(** Some bags, each so many times, and what they leave of each unknown. *)
Definition balance : Type := list (column * Z) * list Z.

Inductive on_bags :=
| Share (f : string) (unknowns : list vector) (singles : N) (equations : list balance)
        (solutions : list (list N)) (next : N)
| Fill (which : N) (c : column) (empty filled : N)
| Gather (unknown : N) (atom : column) (next : N)
| Starve (unknown : N).

Definition most_levels : nat := N.to_nat 100000.
Arguments most_levels : simpl never.

Definition position_below (count : nat) (j : N) : result nat :=
  require (j <? N.of_nat count)%N else "there is no such unknown"; Ok (N.to_nat j).

(** A bag's arguments less the bag, so many times. *)
Definition opened (st : state) (f : string) (used : column * Z) : result offset :=
  do (a, _) <- atom_at st (fst used);
  match a with
  | Bagged g vs =>
      require eqb f g else "an atom has another symbol";
      Ok (([fst used], - snd used)%Z :: map (fun v => (v, snd used)) vs)
  | _ => Fail "an atom has another symbol"
  end.

Definition row_of (st : state) (f : string) (vs : list vector) (b : balance) : result (nat -> Z) :=
  require length (snd b) =? length vs else "there must be a count for each unknown";
  do bags <- traverse (opened st f) (fst b);
  let row j := nth j (snd b) 0%Z in
  let left := map (fun j => (nth j vs [], row j)) (seq 0 (length vs)) in
  require cancels st 0 (left ++ negated (concat bags)) else "an equation does not follow";
  Ok row.

Definition can_meet (st : state) (vs : list vector) (singles i j : nat) : bool :=
  if (i <? singles) && (j <? singles)
  then negb (i =? j) && negb (has_odd_head st (nth i vs [] ⊕ nth j vs [])) else true.

Definition holds_unknown (j : nat) (p : part) : bool := existsb (Nat.eqb j) p.

(** The sharing, and what the unknown holds, once all its parts are decided. *)
Definition decided (st : state) (unknown : N) : result (sharing * vector * list vector) :=
  do s <- found (shared_out st) "there is no such unknown";
  do j <- position_below (length (holders s)) unknown;
  require negb (existsb (fun p => holds_unknown j (snd p)) (open_parts s))
  else "the unknown has an open part";
  Ok (s, nth j (holders s) [], held_by j (filled_parts s)).

Section Multisets.
  Context {T : theory}.

  Definition bag_rule (st : state) (node : on_bags) : result (list branch) :=
    match node with
    | Share f vs singles equations solutions next =>
        require match role f with Some Unites => true | _ => false end else "this is no AC symbol";
        let singles := N.to_nat (N.min singles (N.of_nat (length vs))) in
        require forallb (fun j => lacks st (OfCollection (Some f)) (nth j vs [])) (seq 0 singles)
        else "an atom might be several elements";
        do rows <- traverse (row_of st f vs) equations;
        do parts <- traverse (traverse (position_below (length vs))) solutions;
        do _ <- all_listed most_levels (length vs) rows (can_meet st vs singles) parts;
        let open := combine (map N.of_nat (seq 0 (length parts))) parts in
        Ok [knowing [Shared (Build_sharing f vs singles open [])] next]
    | Fill which c empty filled =>
        do s <- found (shared_out st) "the part is not open";
        let (f, vs, singles, open, done) := s in
        do p <- found (associated which open) "the part is not open";
        require within (columns st) (vs ++ map snd done) else "a column has no value yet";
        let others :=
          filter (fun q => negb (eqb (fst q) which && if same_part (snd q) p then true else false))
            open in
        let own := filter (fun j => j <? singles) p in
        let left := filter (fun q => negb (existsb (fun j => holds_unknown j (snd q)) own)) others
          in
        let after := Shared (Build_sharing f vs singles left (done ++ [(p, [c])])) in
        Ok [knowing [Shared (Build_sharing f vs singles others done)] empty;
            Build_branch [c] (after :: map (fun j => Row (nth j vs [] ⊕ [c])) own) filled]
    | Gather unknown c next =>
        do (s, u, parts) <- decided st unknown;
        match parts with
        | [] => Fail "the unknown has no filled part"
        | [v] => Ok [knowing [Row (u ⊕ v)] next]
        | _ =>
            require within (columns st) (u :: parts) else "a column has no value yet";
            Ok [Build_branch [c] [Row (u ⊕ [c]); Atom c (Bagged (shared_symbol s) parts) true] next]
        end
    | Starve unknown =>
        do (_, _, parts) <- decided st unknown;
        require is_empty parts else "the unknown has a filled part";
        Ok []
    end.

  Context {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Let N := normal_columns S.

  Lemma nth_sum ν' j vs : nth j (map (sum ν') vs) zero = sum ν' (nth j vs []).
  Proof. exact (map_nth (sum ν') vs [] j). Qed.

  Lemma holds_unknown_in j p : holds_unknown j p = true <-> In j p.
  Proof.
    unfold holds_unknown. rewrite existsb_exists. setoid_rewrite Nat.eqb_eq.
    split; [now intros (? & ? & ->) | eauto].
  Qed.

  Lemma opened_sound f used d k :
    opened st f used = Ok d -> weighed ν (fun v => copies f v k) d = 0%Z.
  Proof.
    unfold opened. intros H. step H as [a r] A. destruct a as [| | | |g vs|]; try easy.
    given H as Same. apply eqb_true in Same as <-. injection H as <-.
    apply (atom_holds S) in A as (_ & _ & E). unfold weighed. cbn [total].
    rewrite sum_single, E, copies_united by auto using normal_sums.
    clear. induction vs; cbn [map total sum_of fold_right] in *;
      [|fold (sum_of (fun v => copies f v k))]; lia.
  Qed.

  Section Element.
    Variables (f : string) (vs : list vector) (k : value).

    Let often (j : nat) : Z := copies f (sum ν (nth j vs [])) k.
    Definition counts : part :=
      flat_map (fun j => repeat j (Z.to_nat (often j))) (seq 0 (length vs)).

    Lemma over_counts g : sum_of g counts = sum_of (fun j => g j * often j)%Z (seq 0 (length vs)).
    Proof.
      unfold counts. rewrite sum_of_flat_map. apply sum_of_ext. intros j _.
      rewrite sum_of_repeat, Z2Nat.id by (apply copies_natural; auto with normal). lia.
    Qed.

    Lemma listings_sum j p : listings j p = sum_of (fun i => Z.b2z (i =? j)) p.
    Proof.
      unfold listings. induction p as [|i p IH]; auto. cbn [count_occ sum_of fold_right] in *.
      fold (sum_of (fun i => Z.b2z (i =? j))).
      destruct (Nat.eq_dec i j), (Nat.eqb_spec i j); try easy; cbn [Z.b2z]; lia.
    Qed.

    Lemma listings_counts j : j < length vs -> listings j counts = often j.
    Proof.
      intros J. rewrite listings_sum, over_counts.
      replace (length vs) with (j + (1 + (length vs - j - 1))) by lia.
      rewrite !seq_app, !sum_of_app, (sum_of_zeros _ (seq 0 j)), (sum_of_zeros _ (seq (_ + 1) _)).
      - cbn [seq sum_of fold_right Nat.add]. rewrite Nat.eqb_refl. cbn [Z.b2z]. lia.
      - intros i I%in_seq. destruct (Nat.eqb_spec i j); [lia | easy].
      - intros i I%in_seq. destruct (Nat.eqb_spec i j); [lia | easy].
    Qed.

    Lemma row_of_sound b row : row_of st f vs b = Ok row -> sum_of row counts = 0%Z.
    Proof.
      unfold row_of. intros H. given H as L. step H as bags Each. given H as Cancels.
      injection H as <-.
      apply (cancels_exactly S _ (fun v => copies f v k)) in Cancels.
      rewrite weighed_app, weighed_negated in Cancels.
      replace (weighed ν _ (concat bags)) with 0%Z in Cancels.
      - rewrite over_counts. rewrite Z.add_0_r in Cancels. etransitivity; [|exact Cancels].
        unfold weighed. clear.
        induction (seq 0 _); simpl; now f_equal.
      - apply traverse_each in Each. clear Cancels. induction Each as [|? ? ? ? O _ IH]; auto.
        cbn [concat]. now rewrite weighed_app, (opened_sound _ _ _ _ O), <- IH.
    Qed.

    Lemma counts_admissible singles equations rows :
      traverse (row_of st f vs) equations = Ok rows ->
      (forall j, j < singles -> is_bag f (sum ν (nth j vs [])) = false) ->
      admissible (length vs) rows (can_meet st vs singles) counts.
    Proof.
      intros Rows Singles.
      assert (Bounded : forall j, In j counts -> j < length vs).
      { intros j (i & I%in_seq & ->%repeat_spec)%in_flat_map. lia. }
      split; [|split; [easy|]].
      { apply Forall_forall, (traverse_all _ _ _ _ Rows), row_of_sound. }
      intros i j rest P. unfold can_meet.
      destruct (Nat.ltb_spec i singles) as [I|], (Nat.ltb_spec j singles) as [J|]; auto.
      assert (Once : forall l, l < singles -> In l counts ->
                       listings l (i :: j :: rest) = 1%Z /\ k = sum ν (nth l vs [])).
      { intros l L%Singles Has. pose proof (listed_somewhere _ _ Has) as Positive.
        replace (listings l (i :: _)) with (listings l counts)
          by (rewrite !listings_sum; now apply sum_of_permuted).
        rewrite listings_counts in * by auto. unfold often in *. rewrite count_single in * by easy.
        unfold only in *. now destruct (eqb_spec k (sum ν (nth l vs []))). }
      destruct (Once i I) as [One Ei], (Once j J) as [_ Ej]; try (rewrite P; simpl; now auto).
      destruct (Nat.eqb_spec i j) as [<-|].
      - unfold listings in One. rewrite !count_occ_cons_eq in One by easy. lia.
      - destruct (has_odd_head _ _) eqn:Odd; auto. apply (has_odd_head_sound S) in Odd. congruence.
    Qed.
  End Element.

  Lemma share_sound f vs singles equations solutions next bs :
    bag_rule st (Share f vs singles equations solutions next) = Ok bs -> takes_one ρ ν st bs.
  Proof.
    unfold bag_rule. set (few := N.to_nat _). intros H. given H as Role. given H as Plain.
    step H as rows Rows. step H as parts Parts. step H as u All. injection H as <-.
    assert (Singles : forall j, j < few -> is_bag f (sum ν (nth j vs [])) = false).
    { intros j J. apply (lacks_collection S), (forallb_in _ _ j Plain), in_seq. lia. }
    left. apply takes_knowing. constructor; auto. simpl. replace (map snd _) with parts.
    2:{ clear. generalize 0. induction parts; simpl; intros; now f_equal. }
    apply share_out; rewrite ?map_length; auto using normal_sums.
    - now destruct (role f) as [[]|].
    - lia.
    - intros j. rewrite nth_sum. auto.
    - intros k. destruct (all_listed_sound _ _ _ _ _ _ All (counts f vs k)) as (ss & Among & P).
      { now apply (counts_admissible _ _ _ _ equations). }
      exists ss. split; auto. intros j J. rewrite nth_sum, <- listings_counts by easy.
      rewrite listings_sum, (sum_of_permuted _ _ _ P). clear.
      induction ss; simpl; now rewrite ?sum_of_app, ?listings_sum, ?IHss.
  Qed.

  Lemma normal_filled_parts (done : list (part * vector)) :
    Forall normal (map snd (valued_parts ν done)).
  Proof.
    unfold valued_parts. rewrite map_map. apply Forall_map, Forall_forall. simpl. auto with normal.
  Qed.

  Lemma fill_sound which c empty filled bs :
    bag_rule st (Fill which c empty filled) = Ok bs -> takes_one ρ ν st bs.
  Proof.
    unfold bag_rule. intros H. step H as [f vs singles open done] G. step H as p P. given H as W.
    apply (known S (Shared _)) in G. simpl in G. set (others := filter _ open) in H.
    assert (Others : forall i q, In (i, q) open -> q <> p -> In (i, q) others).
    { intros i q I D. apply filter_In. split; auto. simpl.
      destruct (same_part q p); now rewrite ?andb_false_r. }
    clearbody others. injection H as <-.
    destruct (fill f singles _ (normal_sums ν N vs) _ _ (normal_filled_parts done) G p)
      as [Empty|(v & V & Singles & Filled)].
    - left. apply takes_knowing. constructor; auto. apply Empty.
      intros q ([i ?] & <- & I)%in_map_iff D. apply (in_map snd _ (i, _)); auto.
    - right. left. apply (takes_reading _ _ _ _ _ _ _ [v] W); auto. intros ν' N' Same [= New].
      assert (Holders : map (sum ν') vs = map (sum ν) vs) by auto using map_ext_in, in_or_app.
      constructor.
      + simpl. unfold valued_parts. rewrite Holders, map_app. simpl.
        rewrite sum_single, New by easy.
        rewrite (map_ext_in _ (fun q => (fst q, sum ν (snd q))))
          by (intros; rewrite Same; auto using in_or_app, in_map).
        apply Filled. intros q ([i ?] & <- & I)%in_map_iff D Apart. apply (in_map snd _ (i, _)).
        apply filter_In. split; auto. apply negb_true_iff, not_true_is_false.
        now intros (j & [J Single%Nat.ltb_lt]%filter_In & Has%holds_unknown_in)%existsb_exists;
          apply (Apart j).
      + apply Forall_map, Forall_forall. intros j [J Single%Nat.ltb_lt]%filter_In.
        apply difference_zero; auto. rewrite sum_single, <- nth_sum, Holders, New; auto.
  Qed.

  Lemma decided_sound unknown s u parts :
    decided st unknown = Ok (s, u, parts) ->
    role (shared_symbol s) = Some Unites /\ parts <> [] /\
    sum ν u = united (shared_symbol s) (map (sum ν) parts).
  Proof.
    unfold decided, position_below. intros H. step H as [f vs singles open done] G. simpl in H.
    destruct (N.ltb_spec unknown (N.of_nat (length vs))); [|easy]. given H as Closed.
    injection H as <- <- <-. apply (known S (Shared _)) in G. simpl in *. split; [apply G|].
    apply gather with (j := N.to_nat unknown) in G as [Nonempty E];
      auto using normal_sums, normal_filled_parts; [|rewrite map_length; lia|].
    - replace (held_by _ (valued_parts ν done)) with (map (sum ν) (held_by (N.to_nat unknown) done))
        in *.
      + rewrite <- nth_sum. split; auto. now destruct (held_by _ done).
      + clear. induction done as [|[p v] done IH]; simpl; auto. rewrite map_app, IH. f_equal.
        induction (count_occ _ p _); simpl; congruence.
    - intros p (q & <- & I)%in_map_iff Has%holds_unknown_in.
      rewrite (proj2 (existsb_exists _ _)) in Closed; eauto. easy.
  Qed.

  Theorem bag_rule_sound node bs : bag_rule st node = Ok bs -> takes_one ρ ν st bs.
  Proof.
    destruct node as [| |unknown c next|unknown]; [apply share_sound | apply fill_sound | |];
      unfold bag_rule; intros H; step H as [[s u] parts] D;
        apply decided_sound in D as (Role & Nonempty & E).
    2: now destruct parts.
    destruct parts as [|v [|w parts]]; [easy | |].
    - injection H as <-. left. apply takes_knowing. constructor; auto. apply difference_zero; auto.
      rewrite E. apply (same_counts (Some (shared_symbol s))); simpl; auto with normal.
      intros k. rewrite copies_united by auto with normal. simpl. lia.
    - given H as W. injection H as <-. left.
      apply (takes_reading _ _ _ _ _ _ _ [sum ν u] W); auto with normal. intros ν' N' Same [= New].
      constructor; [|constructor; auto].
      + apply difference_zero; auto. rewrite sum_single, Same; auto with datatypes.
      + split; [easy|]. split; [simpl; lia|]. rewrite New, E. f_equal. symmetry.
        apply map_ext_in. auto with datatypes.
  Qed.
End Multisets.
