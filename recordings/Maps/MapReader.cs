using Odometry.Contracts;
using Odometry.Localisation.TrackMaps;
using Odometry.Recordings.Text;

namespace Odometry.Recordings.Maps;

/// <summary>Chooses the reader for a map.</summary>
internal static class MapReader
{
    /// <summary>Reads a map file and builds its graph.</summary>
    public static TrackMap Load(string path)
    {
        if (File.Exists(path) && new FileInfo(path).Length > MapSource.MaxCharacters)
        {
            throw new InputException(
                $"{path}: the map is larger than the limit of {MapSource.MaxCharacters / 1_000_000} MB"
            );
        }

        return new TrackMap(Parse(TextFile.ReadAll(path, MapSource.MaxCharacters), path));
    }

    /// <summary>Reads GeoJSON or OpenStreetMap XML, whichever the text is.</summary>
    public static MapSource Parse(string text, string name)
    {
        var source = new MapSource(name);
        switch (text.AsSpan().TrimStart())
        {
            case ['{', ..]:
                GeoJsonReader.Read(text, source);
                break;
            case ['<', ..]:
                OsmReader.Read(text, source);
                break;
            default:
                throw source.Error("this is neither GeoJSON nor OpenStreetMap XML");
        }

        return source.Lines.Count > 0 ? source : throw source.Error("the map holds no track");
    }
}
