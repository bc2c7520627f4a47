#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

namespace railopt {

// A share is of the time or work that is left when its stage begins. A tolerance is the share of a typical column's
// cost that a new column must gain for pricing to go on.

/// The first solve of the relaxation, with quick pricing.
struct relax_stage {
  double share = 0.3;       ///< of the time or work that is left when the stage begins
  double tolerance = 0.03;  ///< pricing goes on while a new column gains this share of a typical column's cost
};

/// How a dive fixes columns and prices again.
struct dive_stage {
  bool enabled = true;            ///< false skips the first dive; not read in `improve_stage::dive`
  double tolerance = 0.01;        ///< as `relax_stage::tolerance`, for the pricing in the dive
  std::size_t first_rounds = 10;  ///< of pricing, before anything is fixed
  std::size_t rounds = 5;         ///< after each fixing
  double pace = 0.05;             ///< the share of the columns still to choose that one step fixes
  std::size_t backtracks = 3;     ///< how often a dead end is undone
  /// Columns that cost nothing are fixed only once no other is in use. Where they stand for leaving things as they are,
  /// fixing them early takes away the room to make up for each guess.
  bool free_columns_last = false;
  double dual_step = 1;  ///< scales the steps of an approximate master, whose duals a fixing can move far
  /// Where the relaxation has become too dear, the dive goes back to the step that raised its cost most. Otherwise it
  /// goes back twice as far each time, which makes poor use of more than a few `backtracks`.
  bool undo_dearest_step = false;
};

/// For an approximate master only: thorough pricing, and then a slower dive in each search.
struct refine_stage {
  bool enabled = true;       ///< false skips both
  double share = 0.12;       ///< of the time or work that is left, for the relaxation
  double tolerance = 0.004;  ///< as `relax_stage::tolerance`
  double dive_share = 0.4;   ///< of what is left after the relaxation, for the dives
  /// If the first relaxation took more than this share of the budget, there is no time for both a quick and a slow
  /// dive. The first dive is then left out, and all threads share one slow dive.
  double single_dive_above = 1;
  double single_dive_share = 0.7;  ///< of what is left after the relaxation, within which that dive tries to end
};

/// Exact pricing, which proves the bound.
struct bound_stage {
  bool enabled = true;             ///< false skips the stage, which may leave the result with no bound
  double first_round_share = 0.4;  ///< the most for one round that proves a bound
  double share = 0.35;             ///< after which no further proof is prepared
  double tolerance = 0.0015;       ///< with an approximate master; an exact one prices to the end
  /// Up to so many rows, both branches on `whole_row` are solved by the exact policy, which can close the gap fully.
  std::size_t exact_branching_up_to = 400;
  double exact_branching_share = 0.4;  ///< of the time or work that is left, for those two branches
  /// The same where the exact policy does not take them. They are then tried only if the root was solved early.
  double branching_share = 0.15;
  double settling_share = 0.1;  ///< for pricing before the first proof
  /// For an approximate master with time to spare: its steps are halved and its tolerance is quartered for each proof,
  /// and it takes two proofs in a row that gain little to end the stage.
  bool tighten = false;
};

/// Large neighbourhood search: it gives up some columns of the solution, and dives again from the root's pool.
struct improve_stage {
  bool enabled = true;  ///< false ends the search after the bound
  /// In columns given up. Smaller parts seldom gain, and larger ones gain less for their time.
  std::size_t smallest_part = 15;
  std::size_t largest_part = 60;  ///< the most columns given up; a part's size is drawn on a logarithmic scale
  /// How each part is solved again.
  dive_stage dive{.tolerance = 0.003, .first_rounds = 15, .rounds = 3, .pace = 0.1, .backtracks = 2};
  /// At first, a solution is accepted that is worse than the best by this share of a typical column's cost. The
  /// threshold falls to 0 as the budget is used.
  double threshold = 0.1;
  std::uint64_t rounds_between_merges = 150;  ///< of pricing, after which the searches pool their gains
  /// Searches side by side. By default there is one for each thread, but two under a work limit, so that the result
  /// does not depend on the number of threads.
  std::optional<unsigned> searches;
};

/// The stages of `column_generation`, in the order in which they run.
struct colgen_stages {
  relax_stage relax;      ///< gives the first columns and duals
  dive_stage dive;        ///< fixes columns until it has a solution
  refine_stage refine;    ///< gives better duals, and dives from them
  bound_stage bound;      ///< proves how far from the best a solution can be
  improve_stage improve;  ///< takes the rest of the budget
};

}  // namespace railopt
