#pragma once

#include <embrittle/geometry/specimen.h>

#include "cell_bounds.h"

#include <list>

namespace Embrittle {

/// Formulas of space that together give one input, and how each cell resolves them.
///
/// The coarsest ancestor that resolves the input decides for all its descendants. The verdicts
/// thus depend neither on the ranks nor on how the mesh has come about.
template <int dim>
class VaryingInput {
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;
  static constexpr unsigned int whole_cell = 2 * dim;

  enum class Use {
    amount,      ///< its integral matters
    conductance, ///< so does that of its inverse
    initial,     ///< as an amount, but on the first mesh only
    reference,   ///< as an amount, at t = 0, while the same formula may go on in time as another
    on_cracks    ///< as an amount, but only the cells along sharp cracks must resolve it
  };

  struct Verdict {
    enum class Kind {
      smooth,    ///< the nodes tell all
      cut,       ///< one interface passes through the cell
      too_large, ///< its children must be asked
      beyond     ///< the cell is as small as can be afforded, and still too large
    } kind;
    dealii::Point<dim> centre;
    /// For a mean over a cell with jumps in it: points on either side, with weights that sum to 1.
    std::vector<std::pair<dealii::Point<dim>, double>> rule = {};
    dealii::Tensor<1, dim> normal = {};
    std::vector<unsigned int> nearby =
        {}; ///< if too large: the formulas that its children must ask
  };

  /// Of `conditions` it matters only whether they hold. `owners` has, for each of the `values`, the
  /// number of the condition that it is used under, or -1.
  VaryingInput(const Specimen<dim> &specimen, std::vector<Expression> conditions,
               std::vector<Expression> values, std::vector<int> owners, Use use,
               unsigned int degree);

  void set_time(double time);
  /// For face number `part` of the cell, or for the `whole_cell`.
  const Verdict &judge(const Cell &cell, unsigned int part);
  /// Call whenever the mesh may have changed.
  void forget_cell_numbers() { by_number.clear(); }

  /// The size of the smallest cells that are spent on an input.
  double least_size(unsigned int part) const;
  const std::string &origin() const { return formulas.back().origin(); }

  const Use use;

private:
  /// Where a line of the unit cell meets a switch of a formula, and whether a value jumps there.
  struct Crossing {
    double position;
    bool is_jump;
  };
  struct Line {
    dealii::Point<dim> start;
    double weight;
    std::vector<Crossing> crossings;

    /// Of the pieces into which the crossings cut the part of the line that is in the cell.
    std::vector<double> piece_ends() const {
      std::vector<double> ends = {0, 1};
      for (const Crossing &crossing : crossings)
        ends.insert(ends.end() - 1, std::clamp(crossing.position, 0.0, 1.0));
      return ends;
    }
    std::size_t n_jumps() const {
      return std::count_if(crossings.begin(), crossings.end(),
                           [](const Crossing &crossing) { return crossing.is_jump; });
    }
  };

  const Specimen<dim> &specimen;
  std::vector<Expression> formulas;
  const std::size_t n_conditions;
  const std::vector<int> owners;
  std::vector<unsigned int> asked; ///< the formulas that matter around the current cell
  const unsigned int degree;
  double time = infinity;
  std::vector<double> magnitudes; ///< of each formula, over the body
  std::map<std::pair<dealii::CellId, unsigned int>, Verdict> verdicts;
  std::unordered_map<std::uint64_t, const Verdict *> by_number;

  double value(std::size_t formula, const dealii::Point<dim> &point) const;
  void ask_around(const Cell &cell, const std::vector<unsigned int> *of_parent);
  /// Those of the asked formulas that may.
  std::vector<unsigned int> jumping_in(const SpaceTimeBox &box) const;
  bool is_smooth(const Cell &cell, unsigned int part) const;
  std::vector<Crossing> cross(const Cell &cell, dealii::Point<dim> start, unsigned int direction,
                              double reach) const;
  std::vector<Line> lines_along(const Cell &cell, unsigned int part, unsigned int direction,
                                double reach) const;
  bool lines_the_surface(Cell cell, unsigned int part, int n_levels) const;
  bool is_smooth_along(const Cell &cell, unsigned int direction, const Line &line) const;
  void integrate_along(const Cell &cell, unsigned int direction, const std::vector<Line> &lines,
                       Verdict &verdict) const;
  Verdict examine(const Cell &cell, unsigned int part) const;
};

/// All inputs of a case that vary in space. Whatever is evaluated through here gets resolved.
template <int dim>
class VaryingInputs {
public:
  using Use = typename VaryingInput<dim>::Use;

  explicit VaryingInputs(const Specimen<dim> &specimen) : specimen(specimen) {}

  /// The input of these values and of the conditions of their regions; null if it has no formula of
  /// space. Call it alike on all ranks.
  VaryingInput<dim> *in_body(const std::vector<const PlacedValue<dim> *> &values, Use use,
                             unsigned int degree, double time = 0);
  /// Notes a value that acts on a boundary.
  void on_boundary(const Place<dim> &place, const Expression &value);

  std::map<std::string, VaryingInput<dim>> body_inputs;
  std::list<std::pair<Place<dim>, VaryingInput<dim>>> boundary_inputs;
  /// The tip of a crack, as a line along z, with the size of the cells that a result needs there.
  struct Focus {
    dealii::Point<dim> tip;
    double size, reach; ///< the latter along z
  };
  std::vector<Focus> foci;
  std::optional<double> size_along_slit_tips; ///< that a result needs, if they are curved
  double time = 0;                            ///< of the current step
  /// For each cell of the discretization, whether a sharp crack may touch it.
  std::function<std::vector<bool>()> cells_on_cracks;

private:
  const Specimen<dim> &specimen;
};

} // namespace Embrittle
