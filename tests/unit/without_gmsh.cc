// The Gmsh reader as it is built where deal.II has no Gmsh, under another name.
#define EMBRITTLE_WITHOUT_GMSH
#define read_gmsh_mesh read_without_gmsh
#include "mesh_files/gmsh_reader.cc"
#undef read_gmsh_mesh

#include "support.h"

namespace Embrittle::Testing {
TEST(Meshes, WithoutGmshTheMessageSaysSo) {
  EXPECT_TRUE(contains(input_error_of([] { read_without_gmsh("a.msh", 2); }),
                       "a.msh: this program was built without the Gmsh library"));
}
} // namespace Embrittle::Testing
