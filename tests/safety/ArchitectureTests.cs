using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace Odometry.Safety.Tests;

/// <summary>The rules of docs/architecture.md, checked on the compiled code.</summary>
[Category("SR14")]
public class ArchitectureTests
{
    private const string Outside =
        @"^System\.(IO|Net|Threading|Diagnostics\.(Process|Stopwatch)|Runtime\.InteropServices\.(NativeLibrary|DllImport))|^System\.(Console|DateTime|DateTimeOffset|Environment|Random|TimeProvider)$";

    [Test]
    public void A_part_of_the_core_uses_no_other_part_than_the_contracts(
        [Values("ChannelA", "ChannelB", "Voter", "Diagnostics", "Localisation", "TrainInterface")] string part
    ) =>
        Assert.That(
            Libraries(part).Where(name => name.StartsWith("Odometry", StringComparison.OrdinalIgnoreCase)),
            Is.EqualTo(new[] { "Odometry.Contracts" })
        );

    [Test]
    public void The_channels_share_no_numeric_library_and_the_contracts_use_none()
    {
        Assert.That(
            (Libraries("ChannelA"), Libraries("ChannelB")),
            Is.EqualTo(
                (new[] { "Odometry.Contracts", "System.Numerics.Tensors" }, new[] { "FftFlat", "Odometry.Contracts" })
            )
        );
        Assert.That(Libraries("Contracts"), Is.Empty);
    }

    [Test]
    public void The_channels_share_no_source_file() =>
        Assert.That(
            ((string[])["channel-a", "channel-b"])
                .SelectMany(folder => Repository.Files(folder, "*.csproj"))
                .Select(Repository.Read),
            Has.None.Contains("<Compile")
        );

    [Test]
    public void The_channels_and_the_voter_do_no_IO_and_read_no_clock(
        [Values("Contracts", "ChannelA", "ChannelB", "Voter")] string part
    ) => Assert.That(TypesUsedBy(part), Has.None.Match(Outside));

    [Test]
    public void That_check_sees_the_IO_of_the_unit() => Assert.That(TypesUsedBy("Unit"), Has.Some.Match(Outside));

    [Test]
    public void They_keep_no_state_outside_their_instances(
        [Values("Contracts", "ChannelA", "ChannelB", "Voter")] string part
    ) =>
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
        [Values("ChannelA", "ChannelB", "Voter", "Diagnostics", "Localisation", "Simulator")] string part
    ) => Assert.That(Load(part).ExportedTypes, Is.Empty);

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
