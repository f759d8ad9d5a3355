/* Each fused op is chosen where its formula occurs, and gives what plain C gives step by step. */
#include "cpu/program.h"
#include "cpu/run.h"
#include "ir/maths.h"
#include "support/test.h"

enum { WIDTH = 300, HEIGHT = 9 };

/* Operands are stepped waves of both signs, with zeros among them for the selects. */
static float wave(float along, int number)
{
    const float t = along * (0.125f + 0.0625f * (float)number) + 0.3f * (float)number;
    return floorf((t - floorf(t)) * 9 - 4) * (3.3f - 2.1f * (float)number);
}

static ir_value wave_in_ir(ir_builder *ir, ir_value along, int number)
{
    const ir_value t = ir_affine(ir, along, 0.125f + 0.0625f * (float)number, 0.3f * (float)number);
    return ir_mul_k(ir, ir_floor(ir, ir_affine(ir, ir_fract(ir, t), 9, -4)), 3.3f - 2.1f * (float)number);
}

static float step(ir_op op, float a, float b)
{
    switch (op) {
    case IR_ADD:
        return a + b;
    case IR_SUB:
        return a - b;
    case IR_MUL:
        return a * b;
    case IR_MIN:
        return fminf(a, b);
    case IR_MAX:
        return fmaxf(a, b);
    case IR_FLOOR:
        return floorf(a);
    case IR_AND:
        return float_from_bits(float_bits(a) & float_bits(b));
    case IR_SHIFT_RIGHT:
        return float_from_bits(float_bits(a) >> (float_bits(b) & 31));
    default:
        assert_int_equal(op, IR_TO_FLOAT);
        return (float)(int32_t)float_bits(a);
    }
}

#define CASE(name, formula)                                                                                            \
    case FUSED_##name:                                                                                                 \
        return formula;

#define F_A (wave(x + 1 + y, 0) / 3)
#define F_S(n) wave(x + 1 + y, (n) + 1)
#define F_K(n) wave(y, (n) + 1)
#define F_UNARY(op, a) step(op, a, 0)
#define F_BINARY(op, a, b) step(op, a, b)
#define F_SELECT(a, b, c) ((a) != 0 ? (b) : (c))

static float in_c(int fusion, float x, float y)
{
    switch (fusion) {
        SPAN_FUSIONS(CASE)
    default:
        return NAN;
    }
}

#undef F_A
#undef F_S
#undef F_K
#undef F_UNARY
#undef F_BINARY
#undef F_SELECT
/* Neighbours come from an earlier stage, which leaves the last one just a division and the formula. */
#define NEIGHBOUR(n) ir_neighbour(ir, wave_in_ir(ir, ir_add(ir, x, y), n), 1, 0)
#define F_A ir_div(ir, NEIGHBOUR(0), ir_const(ir, 3))
#define F_S(n) NEIGHBOUR((n) + 1)
#define F_K(n) wave_in_ir(ir, y, (n) + 1)
#define F_UNARY(op, a) ir_unary(ir, op, a)
#define F_BINARY(op, a, b) ir_binary(ir, op, a, b)
#define F_SELECT(a, b, c) ir_select(ir, a, b, c)

static ir_value in_ir(ir_builder *ir, int fusion, ir_value x, ir_value y)
{
    switch (fusion) {
        SPAN_FUSIONS(CASE)
    default:
        return 0;
    }
}

TEST(each_formula_is_one_op_that_keeps_every_bit)
{
    zone *z = test_zone();
    for (int fusion = 0; fusion < FUSION_COUNT; fusion++) {
        ir_builder ir;
        ir_plan plan;
        cpu_program program;
        assert_true(ir_begin(&ir, z, true));
        const ir_output output = { { in_ir(&ir, fusion, ir_pixel_x(&ir), ir_pixel_y(&ir)) }, 1 };
        assert_true(ir_make_plan(&ir, &output, 1, WIDTH, HEIGHT, NULL, &plan));
        assert_true(cpu_compile(z, &plan, plan.passes.items, &program));
        const span_program *spans = &ARRAY_LAST(&program.stages).spans;
        int uses = 0;
        for (size_t i = 0; i < spans->ops.count; i++)
            uses += spans->ops.items[i].code == SPAN_FUSED + (uint32_t)fusion;
        require(uses == 1, "formula %d is used %d times", fusion, uses);

        static float pixels[HEIGHT][WIDTH];
        const picture baked = { WIDTH, HEIGHT, 1, KILN_F32, sizeof pixels[0], pixels };
        assert_true(cpu_run(z, &plan, &baked, &(kiln_bake_options){ 0 }, &(run_report){ 0 }));
        for (int y = 0; y < HEIGHT; y++)
            for (int x = 0; x < WIDTH; x++)
                require(pixels[y][x] == in_c(fusion, (float)x + 0.5f, (float)y + 0.5f), "formula %d is off at (%d, %d)",
                        fusion, x, y);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = { cmocka_unit_test(each_formula_is_one_op_that_keeps_every_bit) };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
