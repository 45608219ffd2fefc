#pragma once

#include <embrittle/input/registry.h>
#include <embrittle/mesh_files/coarse_parts.h>

#include <deal.II/grid/tria.h>

namespace Embrittle {

/// The names that a geometry gives to parts of its mesh. A part may have several names.
template <int dim>
struct MeshNames {
  /// The boundary ids of the faces of each.
  std::map<std::string, std::set<dealii::types::boundary_id>> boundaries;
  /// The material ids of the cells of each.
  std::map<std::string, std::set<dealii::types::material_id>> regions;
  /// In mm. Each point stands for the nearest node.
  std::map<std::string, std::vector<dealii::Point<dim>>> points;
  /// Boundaries on which a prescribed displacement holds in the mean, so that they turn freely.
  std::set<std::string> pins;
  /// For a name that has `points`: where its conditions hold, beside its boundary if it is one too.
  std::map<std::string, CoarseParts<dim>> parts = {};
  /// What to say of a name if a case uses it, as a sentence that lacks only that name at its start.
  std::map<std::string, std::string> caveats = {};
};

/// How a specimen is held and read, whatever the case says. All names are those of its MeshNames.
struct Fixture {
  /// A pressure on one boundary that also pulls on another, as on the closed end of a pipe.
  struct Cap {
    std::string pressed; ///< has the pressure
    std::string pulled;  ///< gets a traction along its normal
    double ratio;        ///< of that traction to the pressure
    /// Of the pressed boundary, if it is round about an axis through the origin, in mm. With finite
    /// strains, the traction then grows with the area that it encloses.
    double radius = 0;
  };

  std::vector<std::string> supports = {};        ///< as "bottom y"; a case's own entries win
  std::string measure = {};                      ///< the default of "Loading/Measure"
  std::vector<std::string> symmetry_planes = {}; ///< beside "Geometry/Symmetry planes"
  std::vector<Cap> caps = {};                    ///< none, unless it holds a fluid
};

/// The loads at one time, for a handbook's formulas. Its functions are collective.
template <int dim>
struct NominalLoads {
  double force; ///< Elasticity::force(), for each mm of thickness in plane cases
  std::function<double(const std::string &)> pressure; ///< the mean on a boundary, in MPa
  /// "Loading/Traction" along y, or along the measured force, at a point of a boundary, in MPa.
  std::function<double(const std::string &, const dealii::Point<dim> &)> traction;
};

/// The section that a crack is expected to cross, for readings only. The crack grows along x in a
/// plane y = const, or the other way round. Mirror images of the mesh do not count.
template <int dim>
struct Ligament {
  dealii::Point<dim> tip;           ///< of the slit or notch
  dealii::Tensor<1, dim> direction; ///< of growth, of length 1
  double crack_length = 0;          ///< at the start, in mm
  double length = 0;                ///< from the tip along `direction`, in mm
  double area = 0; ///< in mm^2, for the net section stress; plane cases are 1 mm thick
  /// From the tip to the nearest boundary but the faces of the slit, in mm. It sizes the ring of
  /// the J integral. Leave it at 0 for a notch.
  double clearance = 0;
  /// How far along z from the tip a curved front counts for the J integral, in mm. Leave it at 0
  /// for a straight one.
  double reach_along_front = 0;

  /// The axis that is normal to the crack.
  unsigned int normal() const { return direction[1] != 0 ? 0 : 1; }
};

/// What a standard gives for the J of a specimen, from its force and its opening along y.
template <int dim>
struct LoadLine {
  std::array<dealii::Point<dim>, 2> gauge; ///< its lower and its upper end
  double compliance; ///< the elastic opening over the force, times E / (1 - nu^2) in plane strain
  double eta;        ///< J over the plastic work for each area of the ligament
  double gamma;      ///< corrects that for the growth of the crack
};

/// Makes the coarse mesh of a specimen. Chosen by "Geometry/Model". Each rank has one, and must get
/// the same answers from it. Only create_mesh() and those marked as collective may communicate.
template <int dim>
class Geometry : public Plugin<Parameters> {
public:
  /// Fills the empty `mesh` with all coarse cells, in mm, and names its parts. Called once, alike
  /// on every rank, and may throw InputError if all do. Cells along a crack will be halved until no
  /// edge is longer than `crack_cell_size`, which is infinite if nothing can break.
  virtual MeshNames<dim> create_mesh(dealii::Triangulation<dim> &mesh,
                                     double crack_cell_size) const = 0;

  /// It is asked after create_mesh().
  virtual Fixture fixture() const { return {}; }

  /// Marks material that must not break, such as that around a pin. It is asked for the Gauss
  /// points of each new mesh.
  virtual bool is_unbreakable(const dealii::Point<dim> & /*point*/) const { return false; }

  /// With one, statistics.csv has the net section stress, the crack length and its growth rate.
  virtual std::optional<Ligament<dim>> ligament() const { return std::nullopt; }

  /// By a standard's formula, in MPa sqrt(mm), from the magnitude of NominalLoads::force and a
  /// crack length in mm. It is asked for each row and for the summary, if there is a ligament().
  virtual std::optional<double> stress_intensity(double /*force*/, double /*crack_length*/) const {
    return std::nullopt;
  }

  /// As stress_intensity(), for a specimen that takes more than a force. Collective.
  virtual std::optional<double> stress_intensity_under(const NominalLoads<dim> &loads,
                                                       const double crack_length) const {
    return stress_intensity(std::abs(loads.force), crack_length);
  }

  /// The yield strength at which these loads would be the limit of the cracked specimen, in MPa. A
  /// failure assessment diagram needs it. Collective.
  virtual std::optional<double> reference_stress(const NominalLoads<dim> & /*loads*/,
                                                 double /*crack_length*/) const {
    return std::nullopt;
  }

  /// With one, and a stress_intensity(), a plastic case reports a resistance curve.
  virtual std::optional<LoadLine<dim>> load_line(double /*crack_length*/) const {
    return std::nullopt;
  }
};

} // namespace Embrittle
