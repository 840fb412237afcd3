using OledTrace.Synthesis.Bench;
using static OledTrace.BusKind;

namespace OledTrace.Tests.Detection;

/// <summary>Benches that are easy to misread. A sweep prints the parts of each capture that is not right.</summary>
[Parallelizable(ParallelScope.All)]
[Explicit, Category("Slow")]
internal sealed class HardCaseTests
{
    [Test]
    public void CS_reads_as_DC_until_the_first_pixels() =>
        AssertRead(
            new(Spi4, "edge-spikes spi-flash unaddressed-frames gaps-in-update", 41249, "Adafruit", "ssd1315", "128x64")
        );

    [Test]
    public void CS_reads_as_DC_after_a_short_set_up() =>
        AssertRead(new(Spi4, "radio black-screen", 42815, "minimal", "ssd1315", "128x64"));

    [Test]
    public void The_chip_is_guessed_anew_once_the_wiring_is_corrected() =>
        AssertRead(new(Spi4, "starts-on-first-edge uart pwm sd-card", 48918, "u8g2 for SH1106", "sh1106", "128x64"));

    [Test]
    public void CS_stands_in_for_a_stuck_strobe() =>
        AssertRead(
            new(
                Parallel6800,
                "black-screen sixteen-byte-pieces wire-on-wrong-pin",
                40877,
                "vendor's SSD1306",
                "ssd1306",
                "128x64"
            )
        );

    [Test]
    public void Late_data_and_a_second_display() =>
        AssertRead(new(Parallel6800, "second-display late-data", 46369, "u8g2", "ssd1315", "64x48"));

    [Test]
    public void Only_the_selected_accesses_read_well() =>
        AssertRead(
            new(
                Parallel8080,
                "floating-deselected second-display unaddressed-frames late-data",
                63861,
                "minimal",
                "ssd1315",
                "128x64"
            )
        );

    [Test]
    public void A_poor_bit_order_takes_the_strobe_for_data() =>
        AssertRead(
            new(Parallel6800, "floating-in-reset select-per-byte", 55069, "u8g2 for SH1106", "ch1116", "128x64")
        );

    [Test]
    public void Chatter_frames_nine_bit_words_as_I2C() =>
        AssertRead(new(Spi3, "floating-deselected pwm gaps-in-update", 47513, "MicroPython", "ssd1306", "128x64"));

    [Test]
    public void High_speed_I2C_shows_a_false_STOP() =>
        AssertRead(
            new(I2c, "supply-ramp other-select high-speed-mode", 54431, "vendor's SSD1309", "ssd1309", "128x64")
        );

    [Test]
    public void High_speed_I2C_spells_the_displays_address() =>
        AssertRead(new(I2c, "uart marker-pin high-speed-mode late-data", 62382, "minimal", "ssd1315", "128x64"));

    [Test]
    public void High_speed_I2C_breaks_ever_more_transfers() =>
        AssertRead(new(I2c, "pwm high-speed-mode late-data", 52212, "vendor's SSD1315", "ssd1315", "128x64"));

    [Test]
    public void A_weak_acknowledge_is_seen_once() =>
        AssertRead(new(I2c, "restart pwm address-scan weak-acknowledge", 59261, "u8g2", "ssd1306", "72x40"));

    [Test]
    public void A_switch_is_written_just_before_a_slow_first_byte() =>
        AssertRead(new(I2c, "ends-anywhere pwm i2c-switch late-data", 61652, "vendor's SSD1315", "ssd1315", "128x64"));

    [Test]
    public void A_partial_update_reaches_past_column_127() =>
        AssertRead(
            new(Parallel6800, "one-partial-update gaps-in-update", 65964, "vendor's SSD1305", "ssd1305", "128x32")
        );

    [Test]
    public void A_long_capture_begins_inside_a_byte() =>
        AssertRead(new(Spi4, "starts-in-set-up heartbeat spi-flash late-data", 66364, "minimal", "ssd1306", "128x64"));

    [Test]
    public void A_switch_is_written_just_after_chatter() =>
        AssertRead(new(I2c, "supply-ramp floating-in-reset i2c-switch", 69647, "vendor's SH1106", "sh1106", "128x64"));

    [Test]
    public void Whole_writes_add_up_to_the_room_in_a_page() =>
        AssertRead(new(I2c, "data-copy late-data one-partial-update crystal-off", 70776, "u8g2", "ssd1306", "128x64"));

    [Test]
    public void A_copy_of_E_is_high_in_every_access() =>
        AssertRead(
            new(Parallel6800, "two-boots clock-copy select-tied-low gaps-in-update", 80140, "u8g2", "ssd1315", "128x32")
        );

    [Test]
    public void Open_probes_repeat_both_lines_of_an_I2C_bus() =>
        AssertRead(
            new(I2c, "restart clock-copy data-copy edge-spikes", 81218, "vendor's SSD1309", "ssd1309", "128x64")
        );

    [Test]
    public void Skew_puts_the_data_before_the_fall() =>
        AssertRead(
            new(Spi3, "uart clocks-without-select one-partial-update probe-skew", 81711, "u8g2", "ssd1315", "128x64")
        );

    [Test]
    public void An_inverted_select_frames_whole_updates() =>
        AssertRead(new(Spi4, "inverted-select", 81799, "u8g2 for SH1106", "sh1106", "128x64"));

    [Test]
    public void A_memory_bus_spells_drawing_commands() =>
        AssertRead(new(Parallel8080, "long-wait memory-bus", 90912, "u8g2 for SH1106", "ch1116", "128x64"));

    [Test]
    public void DC_also_reads_as_the_select_of_a_second_display() =>
        AssertRead(new(Spi4, "boot-loader sd-card minutes-of-idle", 100153, "vendor's SSD1315", "ssd1315", "128x64"));

    [Test]
    public void DC_also_reads_as_a_select_beside_two_real_displays() =>
        AssertRead(new(Spi4, "spi-flash second-display", 100291, "vendor's SSD1309", "ssd1309", "128x64"));

    [Test]
    public void Without_CS_a_short_set_up_follows_a_restart_in_mid_word() =>
        AssertRead(new(Spi4, "restart select-not-probed", 101431, "minimal", "ssd1306", "128x64"));

    [Test]
    public void A_TFTs_commands_spell_a_displays_once_its_pixels_are_left_out() =>
        AssertRead(new(Parallel8080, "clock-copy uart heartbeat tft", 101711, "vendor's SSD1306", "ssd1315", "128x32"));

    [Test]
    public void A_few_ragged_words_come_just_before_the_set_up() =>
        AssertRead(
            new(
                Spi4,
                "floating-in-reset two-boots data-copy select-not-probed",
                101823,
                "vendor's SSD1306",
                "ssd1306",
                "128x64"
            )
        );

    [Test]
    public void Spikes_shift_a_long_I2C_transfer_without_breaking_a_byte() =>
        AssertRead(
            new(I2c, "heartbeat other-select unaddressed-frames slow-edges", 111545, "minimal", "ssd1306", "128x64")
        );

    [Test]
    public void CS_stands_in_for_a_stuck_DC() =>
        AssertRead(
            new(
                Parallel8080,
                "floating-in-reset gaps-in-update wire-on-wrong-pin",
                111916,
                "Adafruit",
                "ssd1306",
                "128x32"
            )
        );

    [Test]
    public void Bit_banged_words_end_the_first_boot() =>
        AssertRead(
            new(
                Parallel8080,
                "two-boots other-select bit-banging sixteen-byte-pieces",
                113955,
                "vendor's SSD1315",
                "ssd1315",
                "128x64"
            )
        );

    [Test]
    public void A_later_select_frames_the_chatter() =>
        AssertRead(new(Spi4, "floating-in-reset pwm sd-card gaps-in-update", 120486, "minimal", "ssd1315", "128x64"));

    [Test]
    public void An_interrupt_hides_where_the_set_up_begins() =>
        AssertRead(
            new(Spi3, "stray-clock sd-card bit-banging late-data", 121717, "vendor's SSD1309", "ssd1309", "128x64")
        );

    [Test]
    public void Two_displays_on_one_parallel_bus() =>
        AssertRead(new(Parallel8080, "data-copy second-display bit-banging", 122304, "luma", "ssd1315", "128x64"));

    [Test]
    public void Chatter_spells_a_command_that_takes_the_set_up_for_arguments() =>
        AssertRead(new(Parallel8080, "supply-ramp mains-hum", 126532, "u8g2", "ssd1315", "128x64"));

    [Test]
    public void Two_glitches_shift_the_only_pixels() =>
        AssertRead(
            new(
                I2c,
                "starts-on-first-edge ends-anywhere gaps-in-update slow-edges",
                127106,
                "Adafruit",
                "ssd1315",
                "96x16"
            )
        );

    [Test]
    public void A_frame_of_256_bytes_begins_with_FF() =>
        AssertRead(new(I2c, "uart", 127798, "MicroPython", "ssd1315", "64x32"));

    [Test]
    public void A_flash_memorys_replies_frame_as_I2C() =>
        AssertRead(new(Spi4, "spi-flash", 132291, "vendor's SSD1305", "ssd1305", "128x32"));

    [Test]
    public void A_pause_parts_a_command_of_the_set_up_from_its_argument() =>
        AssertRead(
            new(
                Spi3,
                "supply-ramp select-not-probed bit-banging sixteen-byte-pieces",
                135122,
                "vendor's SH1106",
                "ch1116",
                "128x64"
            )
        );

    [Test]
    public void A_repeated_glyph_spells_windows() =>
        AssertRead(new(Parallel8080, "data-copy gaps-in-update", 136918, "vendor's SSD1305", "ssd1305", "128x64"));

    [Test]
    public void DC_also_reads_as_a_select_without_pixels() =>
        AssertRead(new(Spi4, "uart select-tied-low gaps-in-update", 137429, "luma", "ssd1315", "72x40"));

    [Test]
    public void Many_wrong_selects_stand_in_the_way_of_two_right_ones() =>
        AssertRead(
            new(
                Parallel6800,
                "floating-deselected edge-spikes second-display sixteen-byte-pieces",
                138376,
                "vendor's SSD1309",
                "ssd1309",
                "128x64"
            )
        );

    [Test]
    public void Without_CS_less_than_a_word_of_chatter() =>
        AssertRead(new(Spi4, "floating-in-reset uart pwm select-not-probed", 139611, "u8g2", "ssd1306", "64x48"));

    [Test]
    public void A_filter_mends_the_wrong_line() =>
        AssertRead(
            new(
                Spi4,
                "two-boots sd-card clocks-without-select ringing",
                139781,
                "vendor's SSD1315",
                "ssd1315",
                "128x64"
            )
        );

    [Test]
    public void Another_device_is_written_before_an_inverted_select() =>
        AssertRead(new(Spi4, "other-select inverted-select", 140584, "vendor's SSD1306", "ssd1306", "128x64"));

    [Test]
    public void A_processors_clock_reads_as_a_data_line() =>
        AssertRead(new(Parallel6800, "clock-copy pwm heartbeat processor-bus", 143855, "minimal", "ssd1315", "128x64"));

    [Test]
    public void The_corrected_select_keeps_a_faster_clock_out() =>
        AssertRead(new(Spi4, "other-select radio black-screen", 147830, "minimal", "ssd1306", "128x64"));

    [Test]
    public void DC_floats_along_with_the_clock() =>
        AssertRead(new(Spi4, "floating-deselected uart", 155131, "MicroPython", "ssd1306", "64x48"));

    [Test]
    public void A_second_display_does_not_make_DC_a_select() =>
        AssertRead(new(Spi4, "two-boots clock-copy pwm second-display", 156099, "luma", "ssd1315", "128x64"));

    [Test]
    public void A_pause_stretches_a_high_speed_address() =>
        AssertRead(new(I2c, "two-boots high-speed-mode late-data", 158213, "vendor's SSD1315", "ssd1315", "128x64"));

    [Test]
    public void A_boot_loaders_select_is_no_RES() =>
        AssertRead(new(Spi3, "boot-loader select-not-probed crystal-off", 120305, "MicroPython", "ssd1315", "96x16"));

    [Test]
    public void The_second_displays_set_up_begins_at_the_windows_end() =>
        AssertRead(
            new(
                Spi3,
                "boot-loader marker-pin second-display black-screen",
                163167,
                "vendor's SSD1309",
                "ssd1309",
                "128x64"
            )
        );

    [Test]
    public void A_poor_reading_does_not_rule_out_the_true_strobe() =>
        AssertRead(new(Parallel8080, "edge-spikes probe-skew", 141294, "vendor's SSD1305", "ssd1305", "128x64"));

    [Test]
    public void A_loop_spells_one_drawing_with_ever_new_numbers() =>
        AssertRead(new(Parallel8080, "long-wait processor-bus", 166916, "Adafruit", "ssd1306", "128x64"));

    [Test]
    public void Mains_hum_is_low_for_every_command() =>
        AssertRead(
            new(
                Parallel6800,
                "mains-hum select-per-byte unaddressed-frames minutes-of-idle",
                201184,
                "MicroPython",
                "ssd1306",
                "96x16"
            )
        );

    [Test]
    public void Repeated_glyphs_crowd_the_true_wiring_out_of_the_search() =>
        AssertRead(
            new(
                Parallel8080,
                "floating-in-reset two-boots edge-spikes other-select",
                202012,
                "vendor's SSD1309",
                "ssd1309",
                "128x64"
            )
        );

    [Test]
    public void Glitches_turn_pixels_into_commands() =>
        AssertRead(
            new(I2c, "long-wait high-speed-mode black-screen slow-edges", 207066, "minimal", "ssd1315", "128x64")
        );

    [Test]
    public void A_ringing_strobe_within_each_selection() =>
        AssertRead(
            new(
                Parallel6800,
                "floating-deselected select-per-byte bit-banging ringing",
                207420,
                "luma",
                "ssd1315",
                "64x48"
            )
        );

    [Test]
    public void CS_also_reads_as_RW_where_nothing_is_read() =>
        AssertRead(new(Parallel6800, "supply-ramp edge-spikes", 212981, "u8g2", "ssd1315", "64x32"));

    [Test]
    public void The_first_boot_ends_in_a_transfer_of_its_own() =>
        AssertRead(new(Parallel6800, "two-boots pwm bit-banging", 214280, "u8g2 for SH1106", "sh1106", "128x64"));

    [Test]
    public void A_pause_parts_a_command_of_the_second_set_up_from_its_argument() =>
        AssertRead(new(Spi3, "stray-clock two-boots shift-register late-data", 230006, "luma", "ssd1315", "128x64"));

    [Test]
    public void DC_moves_once_and_mains_hum_all_the_time() =>
        AssertRead(
            new(Spi4, "ends-anywhere mains-hum spi-flash unaddressed-frames", 230283, "Adafruit", "ssd1306", "128x64")
        );

    [Test]
    public void A_short_set_up_follows_a_cut_byte() =>
        AssertRead(new(Spi4, "restart pwm late-data gaps-in-update", 230674, "minimal", "ssd1306", "128x64"));

    [Test]
    public void A_chance_I2C_reading_costs_SDIN_but_not_its_copy() =>
        AssertRead(new(Spi4, "data-copy marker-pin spi-flash", 235567, "MicroPython", "ssd1306", "64x32"));

    [Test]
    public void AF_is_lost_in_the_noise_of_a_restart() =>
        AssertRead(new(I2c, "two-boots marker-pin ringing weak-acknowledge", 245279, "luma", "ssd1315", "128x64"));

    [Test]
    public void Another_select_pulses_in_the_middle_of_the_longest_pause() =>
        AssertRead(
            new(
                Parallel8080,
                "other-select select-tied-low bit-banging crystal-off",
                232555,
                "vendor's SSD1315",
                "ssd1315",
                "128x64"
            )
        );

    [Test]
    public void RW_floats_and_reads_as_a_DC_without_pixels() =>
        AssertRead(
            new(
                Parallel6800,
                "ends-anywhere floating-deselected sixteen-byte-pieces",
                150694,
                "vendor's SSD1306",
                "ssd1306",
                "128x32"
            )
        );

    [Test]
    public void Without_CS_and_DC_a_short_set_up_follows_a_restart_in_mid_word() =>
        AssertRead(
            new(
                Spi3,
                "ends-anywhere restart select-tied-low unaddressed-frames",
                251800,
                "minimal",
                "ssd1306",
                "128x64"
            )
        );

    [Test]
    public void A_dozen_late_data_edges_show_no_SPI_mode() =>
        AssertRead(
            new(Spi4, "starts-in-frame bit-banging late-data black-screen", 256809, "minimal", "ssd1306", "128x64")
        );

    [Test]
    public void Mains_hum_sorts_the_words_as_DC_does() =>
        AssertRead(
            new(
                Parallel6800,
                "starts-in-set-up mains-hum unaddressed-frames",
                267903,
                "MicroPython",
                "ssd1306",
                "96x16"
            )
        );

    [Test]
    public void DC_floats_and_keeps_step_with_the_chatter_as_a_select_would() =>
        AssertCloseCall(new(Parallel8080, "floating-deselected", 117560, "minimal", "ssd1315", "128x64"));

    [Test]
    public void A_copy_of_SDA_frames_better_and_reads_worse() =>
        AssertRead(
            new(I2c, "data-copy high-speed-mode late-data probe-skew", 140855, "vendor's SSD1315", "ssd1315", "128x64")
        );

    [Test]
    public void A_cut_set_up_reads_alike_on_6800_and_8080() =>
        AssertCloseCall(
            new(
                Parallel6800,
                "ends-anywhere floating-deselected uart late-data",
                136384,
                "Adafruit",
                "ssd1315",
                "96x16"
            )
        );

    [Test]
    public void The_best_wiring_leaves_the_pixels_to_no_one() =>
        AssertRead(
            new(
                Parallel8080,
                "supply-ramp floating-deselected bit-banging probe-skew",
                234892,
                "Adafruit",
                "ssd1315",
                "128x64"
            )
        );

    [Test]
    public void Two_displays_leave_no_doubt_with_data_copy_and_bit_banging() =>
        AssertTwoDisplays(
            new(Parallel8080, "data-copy second-display bit-banging", 122304, "luma", "ssd1315", "128x64")
        );

    [Test]
    public void Two_displays_leave_no_doubt_with_unaddressed_frames() =>
        AssertTwoDisplays(new(Spi4, "second-display unaddressed-frames", 142484, "Adafruit", "ssd1315", "128x32"));

    [Test]
    public void Two_displays_leave_no_doubt_with_nothing_else() =>
        AssertTwoDisplays(new(Parallel6800, "second-display", 153524, "vendor's SSD1306", "ssd1315", "128x64"));

    private static void AssertRead(BenchParts parts) => BenchTests.AssertRead(new BenchCase(parts));

    private static void AssertCloseCall(BenchParts parts)
    {
        var analysis = new BenchCase(parts).Analyse();

        Assert.That(analysis.Uncertainty, Does.Contain("reads about as well"));
        Assert.That(analysis.Verdict, Is.EqualTo(Verdict.Inconclusive));
    }

    private static void AssertTwoDisplays(BenchParts parts)
    {
        var analysis = new BenchCase(parts).Analyse();

        Assert.That(analysis.Detected.OtherDisplays, Has.Count.EqualTo(1));
        Assert.That(analysis.Uncertainty, Is.Null);
    }
}
