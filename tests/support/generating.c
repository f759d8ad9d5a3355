#include "support/generating.h"

field generated_with(const char *other_nodes, const char *name, const char *parameters)
{
    const char *nodes = text_of("%s%s'out': {'operator': '%s', 'parameters': {%s}}", other_nodes,
                                *other_nodes ? ", " : "", name, parameters);
    const field baked = field_of(recipe_of_nodes(nodes), TRIAL_WIDTH, TRIAL_HEIGHT);
    const size_t count = (size_t)4 * TRIAL_WIDTH * TRIAL_HEIGHT;
    const field kept = { TRIAL_WIDTH, TRIAL_HEIGHT, ZONE_KEEP(test_zone(), float, count) };
    require(kept.lanes, "out of memory");
    memcpy(kept.lanes, baked.lanes, count * sizeof(float));
    field_free(baked);
    return kept;
}

field generated(const char *name, const char *parameters)
{
    return generated_with("", name, parameters);
}

spot spot_at(int index)
{
    const int column = index % TRIAL_WIDTH, row = index / TRIAL_WIDTH;
    return (spot){ column, row, (column + 0.5) / TRIAL_WIDTH, (row + 0.5) / TRIAL_HEIGHT };
}

double mean_of(field f, int lane)
{
    double sum = 0;
    EACH_SPOT (s)
        sum += lane_at(f, s, lane);
    return sum / (TRIAL_WIDTH * TRIAL_HEIGHT);
}

double covariance_of(field a, int a_lane, field b, int b_lane)
{
    double sum = 0;
    EACH_SPOT (s)
        sum += lane_at(a, s, a_lane) * lane_at(b, s, b_lane);
    return sum / (TRIAL_WIDTH * TRIAL_HEIGHT) - mean_of(a, a_lane) * mean_of(b, b_lane);
}
