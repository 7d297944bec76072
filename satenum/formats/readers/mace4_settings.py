"""The settings and lists of Mace4 and Prover9 that steer a search and change no model.

The names are those of LADR 2009-11A, by William McCune. Any other name is refused, since it may be
a misspelling of one that does change the models.
"""

OF_MACE4 = """
    start_size end_size iterate_up_to increment iterate iterate_primes iterate_nonprimes max_models
    max_seconds max_seconds_per max_megs selection_order selection_measure report_stderr
    print_models print_models_tabular print_models_portable lnh trace verbose negprop neg_assign
    neg_assign_near neg_elim neg_elim_near skolems_last return_models clocks
    ignore_option_dependencies
"""
OF_PROVER9 = """
    auto auto2 auto_setup auto_limits auto_denials auto_inference auto_process raw production
    binary_resolution neg_binary_resolution hyper_resolution pos_hyper_resolution
    neg_hyper_resolution ur_resolution pos_ur_resolution neg_ur_resolution paramodulation
    eval_rewrite ordered_res check_res_instances ordered_para check_para_instances para_units_only
    para_from_vars para_into_vars para_from_small basic_paramodulation initial_nuclei
    process_initial_sos back_demod lex_dep_demod lex_dep_demod_sane safe_unit_conflict reuse_denials
    back_subsume unit_deletion factor cac_redundancy degrade_hints limit_hint_matchers
    back_demod_hints collect_hint_labels dont_flip_input echo_input bell quiet print_initial_clauses
    print_given print_gen print_kept print_labeled print_proofs default_output
    print_clause_properties expand_relational_defs predicate_elim inverse_order sort_initial_sos
    restrict_denials input_sos_first breadth_first lightest_first random_given breadth_first_hints
    default_parts lex_order_vars max_given max_kept max_proofs max_minutes max_hours max_days
    new_constants para_lit_limit ur_nucleus_limit fold_denial_max pick_given_ratio hints_part
    age_part weight_part false_part true_part random_part random_seed eval_limit eval_var_limit
    max_depth lex_dep_demod_lim max_literals max_vars demod_step_limit demod_increase_limit
    backsub_check variable_weight constant_weight not_weight or_weight sk_constant_weight
    prop_atom_weight nest_penalty depth_penalty var_penalty default_weight complexity sos_limit
    sos_keep_factor min_sos_limit lrs_interval lrs_ticks report max_weight order eq_defs
    literal_selection stats multiple_interps
"""
SETTINGS = frozenset((OF_MACE4 + OF_PROVER9).split())
LISTS = (
    "hints",
    "weights",
    "kbo_weights",
    "actions",
    "interpretations",
    "given_selection",
    "keep",
    "delete",
)
