// Metal compiles with fast maths. This runs a stage kernel's own test of a new state, compiled
// that way by clang, on states that hold a NaN or an infinity. Give -DKERNEL='"stage.metal"'.

#include KERNEL

extern "C" int puts(const char *);

// Out of the compiler's sight, as a GPU's buffers are.
static volatile uint EXPONENT = 0x7f800000;
static volatile uint BAD_BITS[] = {0x7fc00000, 0xffc00000, 0x7f800000, 0xff800000};

template <class State, class Values> Values values_of(State (*)(Values));
using Values = decltype(values_of(unpack_state));

// The kernel's `update` and `check`.
__attribute__((noinline)) static bool is_accepted(const Values &current, const Values &change, Values &stored) {
    uint exponent_mask = EXPONENT;
    auto state = relax(plus(unpack_state(current), unpack_state(change)));
    stored = pack_state(state);
    return check_state(state, metal::float3(1.0f), exponent_mask).physical;
}

int main() {
    uint seed = 1, sound_states = 0;
    for (int round = 0; round < 2000; round++) {
        Values current, stored;
        for (float &value : current.inner) value = float((seed = seed * 1664525 + 1013904223) >> 8) / (1 << 24);
        if (!is_accepted(current, Values{}, stored)) continue;
        sound_states++;
        for (uint spoilt = 0; spoilt < 4 * STATE_LEN; spoilt++) {
            Values change{};
            change.inner[spoilt / 4] = as_type<float>(uint(BAD_BITS[spoilt % 4]));
            // Clamping may have mended the value, and then it is right to accept the state.
            if (!is_accepted(current, change, stored)) continue;
            for (float value : stored.inner) {
                if ((as_type<uint>(value) & EXPONENT) == EXPONENT) return puts("a state that is not finite was accepted"), 1;
            }
        }
    }
    return sound_states < 50 ? puts("too few sound states were found to spoil"), 1 : 0;
}
