using Odometry.Localisation.TrackMaps;

namespace Odometry.Recordings.Maps;

/// <summary>Chooses the reader for a map.</summary>
internal static class MapReader
{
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
