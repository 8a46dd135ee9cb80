(** What the checker knows at a node of a proof, and what it is for values to satisfy that. *)

From Xorunify Require Export Soundness Parts Vectors.

(** ** Facts *)

Inductive atom :=
| Sorted (constant : bool) (name : string) (s : sort)
| Applied (symbol : string) (arguments : list vector)
| Inverted (key : vector)
| Raised (below : list vector)  (* Some power, which is larger than each of these. *)
| Bagged (ac_symbol : string) (arguments : list vector)
| Multiplied.  (* Some product that is no factor. *)

Definition arguments_of (a : atom) : list vector :=
  match a with
  | Sorted _ _ _ | Multiplied => []
  | Applied _ vs | Raised vs | Bagged _ vs => vs
  | Inverted v => [v]
  end.

Definition sorted_name (constant : bool) (name : string) (s : sort) : term :=
  if constant then Const name s else Var (name, Some s).

(** Vectors, each with an integer. *)
Definition offset := list (vector * Z).

Record sharing := {
  shared_symbol : string;
  holders : list vector;
  single_holders : nat;
  open_parts : list (N * part);
  filled_parts : list (part * vector) }.

Inductive fact :=
| Row (v : vector)
| Nonzero (v : vector)
| AtMost (low high : vector)
| Atom (c : column) (a : atom) (rigid : bool)
| Released (c : column)  (* It is no atom any more. *)
| Link (c : column) (base factor : vector) (sign : Z)
| Stands (c : column) (x : variable)
| Shared (s : sharing)
| Relates (c : column) (d : offset)  (* The column came with this relation: d multiplies to 1. *)
| IsFactor (v : vector).

Definition sort_of_value (v : value) : option sort :=
  match v with Unknown (_, s) => s | Named _ s => Some s | _ => None end.

(** The value of a vector, where ν gives those of the columns. *)
Definition sum (ν : column -> value) (v : vector) : value :=
  fold_right (fun c => plus (ν c)) zero v.

Definition weighed (ν : column -> value) (g : value -> Z) : offset -> Z :=
  total (fun v => g (sum ν v)).

Definition valued_parts (ν : column -> value) (filled : list (part * vector)) :=
  map (fun p => (fst p, sum ν (snd p))) filled.

(** ρ is a solution of the problem, in the model. *)
Definition holds {T : theory} (ρ : valuation) (ν : column -> value) (f : fact) : Prop :=
  match f with
  | Row v => sum ν v = zero
  | Nonzero v => sum ν v <> zero
  | AtMost low high => sum ν low ≼ sum ν high
  | Atom c (Sorted constant name s) _ =>
      ν c = eval ρ (sorted_name constant name s) /\ sort_of_value (ν c) = Some s
  | Atom c (Applied f vs) rigid =>
      ν c = apply f (map (sum ν) vs) /\ (rigid = true -> ν c = Free f (map (sum ν) vs))
  | Atom c (Inverted v) rigid =>
      ν c = inverse (sum ν v) /\ (rigid = true -> ν c = Inverse (sum ν v))
  | Atom c (Raised vs) _ => is_power (ν c) = true /\ Forall (fun u => u ≺ ν c) (map (sum ν) vs)
  | Atom c (Bagged f vs) _ =>
      role f = Some Unites /\ 2 <= length vs /\ ν c = united f (map (sum ν) vs)
  | Atom c Multiplied _ => is_product (ν c) = true
  | Released _ => True
  | Link c base factor sign => ν c = raise (sum ν base) (sum ν factor) sign
  | Stands c x => ν c = ρ x
  | Shared (Build_sharing f vs singles open filled) =>
      shared f singles (map (sum ν) vs) (map snd open) (valued_parts ν filled)
  | Relates _ d => forall k, weighed ν (fun v => occurrences v k) d = 0%Z
  | IsFactor v => is_product (sum ν v) = false
  end.

(** ** States *)

(** The columns that have a value: those of the table of terms, and those added on this branch. *)
Record scope := { old : N; added_columns : table unit }.

Record state := {
  columns : scope;
  rows : span;
  nonzero : list vector;
  order : list (vector * vector);
  atoms : table (atom * bool);
  links : table (vector * vector * Z);
  unknowns : dictionary column;
  shared_out : option sharing;
  relations : table offset;
  known_factors : list vector }.

Definition blank (s : scope) : state := Build_state s nothing [] [] empty empty empty None empty [].

Definition assume (st : state) (f : fact) : state :=
  let (s, r, n, o, a, l, u, h, e, k) := st in
  match f with
  | Row v => Build_state s (extend r v) n o a l u h e k
  | Nonzero v => Build_state s r (v :: n) o a l u h e k
  | AtMost low high => Build_state s r n ((low, high) :: o) a l u h e k
  | Atom c what rigid => Build_state s r n o (set c (what, rigid) a) l u h e k
  | Released c => Build_state s r n o (unset c a) l u h e k
  | Link c base factor sign => Build_state s r n o a (set c (base, factor, sign) l) u h e k
  | Stands c x => Build_state s r n o a l (enter x c u) h e k
  | Shared new => Build_state s r n o a l u (Some new) e k
  | Relates c d => Build_state s r n o a l u h (set c d e) k
  | IsFactor v => Build_state s r n o a l u h e (v :: k)
  end.

Definition recorded (st : state) (f : fact) : Prop :=
  match f with
  | Row _ | Released _ => False
  | Nonzero v => In v (nonzero st)
  | AtMost low high => In (low, high) (order st)
  | Atom c a rigid => get c (atoms st) = Some (a, rigid)
  | Link c base factor sign => get c (links st) = Some (base, factor, sign)
  | Stands c x => look_up x (unknowns st) = Some c
  | Shared s => shared_out st = Some s
  | Relates c d => get c (relations st) = Some d
  | IsFactor v => In v (known_factors st)
  end.

Definition satisfies {T : theory} (ρ : valuation) (ν : column -> value) (st : state) : Prop :=
  all_normal ν /\
  (forall p, vanishes (fun c => parity p (ν c)) (rows st)) /\
  (forall f, recorded st f -> holds ρ ν f).

Definition follows (st : state) (v : vector) : bool := spans (rows st) v.
Definition provably_equal (st : state) (u v : vector) : bool := follows st (u ⊕ v).

Section Sums.
  Context {T : theory} (ν : column -> value) (N : all_normal ν).

  Lemma normal_sum v : normal (sum ν v).
  Proof. induction v; simpl; auto with normal. Qed.
  Hint Resolve normal_sum : normal.

  Lemma normal_sums vs : Forall normal (map (sum ν) vs).
  Proof. apply Forall_map, Forall_forall. auto with normal. Qed.

  Lemma parity_sum p v : parity p (sum ν v) = odd (fun c => parity p (ν c)) v.
  Proof.
    induction v as [|c v IH]; simpl; auto. now rewrite parity_plus, IH by auto with normal.
  Qed.

  Lemma sum_single c : sum ν [c] = ν c.
  Proof. simpl. by_parities. Qed.

  Lemma sum_xor u v : sum ν (u ⊕ v) = plus (sum ν u) (sum ν v).
  Proof.
    apply same_parities; auto with normal. intros p.
    now rewrite parity_plus, !parity_sum, odd_xor by auto with normal.
  Qed.

  Lemma difference_zero u v : sum ν (u ⊕ v) = zero <-> sum ν u = sum ν v.
  Proof.
    rewrite sum_xor. split; intros E; [|rewrite E; by_parities].
    apply same_parities; auto with normal. intros p. apply xorb_eq.
    now rewrite <- parity_plus, E by auto with normal.
  Qed.

  Lemma pair_zero a b : sum ν ([a] ⊕ [b]) = zero <-> ν a = ν b.
  Proof. now rewrite difference_zero, !sum_single. Qed.
End Sums.

#[export] Hint Resolve normal_sum : normal.
Arguments sum : simpl never.
Arguments xor : simpl never.

Section Satisfaction.
  Context {T : theory} {ρ : valuation} {ν : column -> value} {st : state} (S : satisfies ρ ν st).

  Lemma normal_columns : all_normal ν.
  Proof. apply S. Qed.

  Lemma known f : recorded st f -> holds ρ ν f.
  Proof. apply S. Qed.

  Lemma sum_remainder v : sum ν (remainder (rows st) v) = sum ν v.
  Proof.
    destruct S as (N & R & _). apply same_parities; auto with normal. intros p.
    now rewrite !parity_sum, odd_remainder.
  Qed.

  Lemma follows_zero v : follows st v = true -> sum ν v = zero.
  Proof. unfold follows, spans. rewrite <- sum_remainder. now destruct (remainder _ v). Qed.

  Lemma provably_equal_sound u v : provably_equal st u v = true -> sum ν u = sum ν v.
  Proof. intros E%follows_zero. now apply (difference_zero ν normal_columns). Qed.

  Lemma satisfies_assume f : holds ρ ν f -> satisfies ρ ν (assume st f).
  Proof.
    destruct S as (N & R & K), st. intros H. split; [easy|]. split.
    - destruct f; try exact R. intros p. apply vanishes_extend; [apply R|].
      now rewrite <- parity_sum, H.
    - intros g. specialize (K g).
      destruct f, g; try exact K;
        cbn [assume recorded nonzero order atoms links unknowns shared_out relations known_factors]
          in *;
        rewrite ?get_set, ?get_unset, ?look_up_enter.
      + intros [<-|]; auto.
      + intros [[= <- <-]|]; auto.
      + destruct (N.eqb_spec c0 c) as [->|]; auto. now intros [= <- <-].
      + destruct (N.eqb_spec c0 c); easy.
      + destruct (N.eqb_spec c0 c) as [->|]; auto. now intros [= <- <- <-].
      + destruct (eqb_spec x0 x) as [->|]; auto. now intros [= <-].
      + now intros [= <-].
      + destruct (N.eqb_spec c0 c) as [->|]; auto. now intros [= <-].
      + intros [<-|]; auto.
  Qed.
End Satisfaction.

Lemma satisfies_blank {T : theory} ρ ν s : all_normal ν -> satisfies ρ ν (blank s).
Proof.
  split; [easy|]. split; [intro; apply every_empty|].
  intros []; simpl; now rewrite ?get_empty, ?look_up_empty.
Qed.

Lemma satisfies_all {T : theory} ρ ν facts : forall st,
  satisfies ρ ν st -> Forall (holds ρ ν) facts -> satisfies ρ ν (fold_left assume facts st).
Proof.
  induction facts; simpl; auto. intros st S [? ?]%Forall_cons_iff. auto using satisfies_assume.
Qed.

Lemma columns_assume st f : columns (assume st f) = columns st.
Proof. now destruct st, f. Qed.

Lemma columns_all facts : forall st, columns (fold_left assume facts st) = columns st.
Proof. induction facts as [|f facts IH]; simpl; intros; now rewrite ?IH, ?columns_assume. Qed.
