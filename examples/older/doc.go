// Package older checks released libraries at versions with a known bug. Go
// selects one version of a module, so their later versions are in ../newer.
package older
