using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Odometry.Safety.Tests;

/// <summary>The rules of docs/architecture.md, checked on the compiled code.</summary>
[Category("SR14")]
public class ArchitectureTests
{
    /// <summary>Types that reach the world outside a calculation: threads, clocks, sockets, other programs.</summary>
    private const string Outside =
        @"^System\.(Net|Threading|Timers|Data|Diagnostics\.(Process|Stopwatch))"
        + @"|^System\.Runtime\.InteropServices\.(NativeLibrary|DllImport)"
        + @"|^System\.(Console|DateTime|DateTimeOffset|Random|TimeProvider)$";

    private const string Files = @"^System\.(IO\.|Environment$)";

    private static readonly string[] BelowTheUnit = ["Contracts", "ChannelA", "ChannelB", "Voter", "Diagnostics"];
    private static readonly string[] SafeCore = [.. BelowTheUnit, "Unit"];

    [Test]
    public void A_part_of_the_core_uses_no_other_part_than_the_contracts(
        [Values("ChannelA", "ChannelB", "Voter", "Diagnostics", "Localisation", "TrainInterface")] string part
    ) =>
        Assert.That(
            Libraries(part).Where(name => name.StartsWith("Odometry", StringComparison.OrdinalIgnoreCase)),
            Is.EqualTo(new[] { "Odometry.Contracts" })
        );

    [Test]
    public void The_unit_uses_only_the_safe_core_and_the_TOML_parser() =>
        Assert.That(
            Libraries("Unit"),
            Is.EquivalentTo(BelowTheUnit.Select(part => "Odometry." + part).Append("Tomlyn"))
        );

    [Test]
    public void The_units_package_brings_no_library_that_the_safe_core_does_not_call()
    {
        using var restored = JsonDocument.Parse(Repository.Read("unit/obj/project.assets.json"));
        IEnumerable<string> brought =
            from library in restored
                .RootElement.GetProperty("targets")
                .EnumerateObject()
                .First()
                .Value.EnumerateObject()
            where library.Value.TryGetProperty("runtime", out _)
            select library.Name.Split('/')[0];
        string[] allowed = ["FftFlat", "Stateless", "System.Numerics.Tensors", "Tomlyn"];
        Assert.That(brought, Is.EquivalentTo(BelowTheUnit.Select(part => "Odometry." + part).Concat(allowed)));
    }

    [Test]
    public void The_channels_share_no_numeric_library_and_the_contracts_use_none()
    {
        Assert.That(Libraries("ChannelA"), Is.EqualTo(new[] { "Odometry.Contracts", "System.Numerics.Tensors" }));
        Assert.That(Libraries("ChannelB"), Is.EqualTo(new[] { "FftFlat", "Odometry.Contracts" }));
        Assert.That(Libraries("Contracts"), Is.Empty);
    }

    [Test]
    public void The_channels_share_no_source_file([Values("channel-a", "channel-b")] string folder) =>
        Assert.That(Repository.Files(folder, "*.csproj").Select(Repository.Read), Has.None.Contains("<Compile"));

    [TestCaseSource(nameof(SafeCore))]
    public void The_safe_core_has_no_thread_clock_socket_or_database(string part) =>
        Assert.That(TypesUsedBy(part), Has.None.Match(Outside));

    [TestCaseSource(nameof(BelowTheUnit))]
    public void The_channels_the_voter_and_the_monitors_do_no_IO(string part) =>
        Assert.That(TypesUsedBy(part), Has.None.Match(Files));

    [Test]
    public void The_unit_opens_no_file_but_the_configuration() =>
        Assert.That(
            Repository
                .Files("unit", "*.cs")
                .Where(file => Regex.IsMatch(Repository.Read(file), @"\b(\w*File|Directory)\.(?!Read\b)|FileStream")),
            Is.EqualTo(new[] { "unit/Configuration/ConfigurationFile.cs", "unit/Configuration/InputFile.cs" })
        );

    [Test]
    public void Those_checks_see_the_threads_and_files_of_the_host() =>
        Assert.That(TypesUsedBy("Host"), Has.Some.Match(Outside).And.Some.Match(Files));

    [TestCaseSource(nameof(SafeCore))]
    public void The_safe_core_keeps_no_state_outside_its_instances(string part) =>
        Assert.That(
            Load(part)
                .GetTypes()
                .Where(type => !type.Name.Contains('<'))
                .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
                .Where(field => !field.IsLiteral && !field.IsInitOnly),
            Is.Empty
        );

    [Test]
    public void Only_the_three_libraries_with_a_recorded_interface_have_public_types(
        [Values("ChannelA", "ChannelB", "Voter", "Diagnostics", "Localisation", "Recordings", "Host", "Simulator")]
            string part
    ) => Assert.That(Load(part).ExportedTypes, Is.Empty);

    [Test]
    public void Comments_are_wrapped_at_120_columns_like_the_code() =>
        Assert.That(
            from file in Repository.Files("", "*.cs")
            from line in Repository.Read(file).Split('\n')
            where line.Length > 120 && line.TrimStart().StartsWith("//", StringComparison.Ordinal)
            select $"{file}: {line.Trim()}",
            Is.Empty
        );

    private static Assembly Load(string part) => Assembly.Load("Odometry." + part);

    /// <summary>What a part uses beyond the runtime's own libraries.</summary>
    private static string[] Libraries(string part) =>
        [
            .. Load(part)
                .GetReferencedAssemblies()
                .Select(name => name.Name!)
                .Where(name => File.Exists(Path.Join(AppContext.BaseDirectory, name + ".dll")))
                .Order(StringComparer.Ordinal),
        ];

    private static string[] TypesUsedBy(string part)
    {
        using var file = new PEReader(File.OpenRead(Load(part).Location));
        MetadataReader metadata = file.GetMetadataReader();
        return
        [
            .. metadata
                .TypeReferences.Select(metadata.GetTypeReference)
                .Select(type =>
                    Regex.Replace($"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}", "`.*", "")
                ),
        ];
    }
}
