#include <embrittle/materials/embrittlement_law.h>

namespace Embrittle {
namespace {
class LinearEmbrittlement : public EmbrittlementLaw {
public:
  explicit LinearEmbrittlement(const Parameters & /*parameters*/) {}

  double toughness_factor(const HydrogenAtPoint &hydrogen) const override {
    return 1 - hydrogen.damage_coefficient * hydrogen.coverage;
  }
};

/// The coefficients are those of Martinez-Paneda, Golahmar and Niordson (2018).
class MetalPreset : public EmbrittlementLaw {
public:
  MetalPreset(const double damage_coefficient, const double molar_mass)
      : damage_coefficient(damage_coefficient), molar_mass(molar_mass) {}

  double toughness_factor(const HydrogenAtPoint &hydrogen) const override {
    return 1 - damage_coefficient * hydrogen.coverage;
  }
  std::optional<double> host_molar_mass() const override { return molar_mass; }

private:
  double damage_coefficient, molar_mass;
};

struct Iron : MetalPreset {
  explicit Iron(const Parameters & /*parameters*/) : MetalPreset(0.89, 55.845) {}
};
struct Nickel : MetalPreset {
  explicit Nickel(const Parameters & /*parameters*/) : MetalPreset(0.41, 58.693) {}
};
struct Aluminium : MetalPreset {
  explicit Aluminium(const Parameters & /*parameters*/) : MetalPreset(0.67, 26.982) {}
};

EMBRITTLE_REGISTER(EmbrittlementLaw, LinearEmbrittlement, "linear",
                   "Gc = Gc0 (1 - chi theta), with the Damage coefficient and the coverage.")
EMBRITTLE_REGISTER(EmbrittlementLaw, Iron, "iron",
                   "linear, with chi = 0.89 and its own molar mass.")
EMBRITTLE_REGISTER(EmbrittlementLaw, Nickel, "nickel",
                   "linear, with chi = 0.41 and its own molar mass.")
EMBRITTLE_REGISTER(EmbrittlementLaw, Aluminium, "aluminium",
                   "linear, with chi = 0.67 and its own molar mass.")
} // namespace
} // namespace Embrittle
